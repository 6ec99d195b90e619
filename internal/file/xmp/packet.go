// Package xmp edits XMP packets. It keeps every property that it is not told to change, in any namespace, which is why it
// works on the XML and not on a schema.
//
// Start with property.go, which finds and changes properties. packet.go parses and writes the XML, and extended.go joins
// and splits the two packets of a JPEG.
package xmp

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

// ErrTooComplex means that a packet is over the limits on its elements and attributes, or on their depth.
var ErrTooComplex = errors.New("it has too many elements")

var errMalformed = errors.New("it is not well-formed RDF")

const (
	// maxNodes bounds the memory of a parsed packet at about 10 MB. A long edit history has a few thousand.
	maxNodes = 50_000
	maxDepth = 64

	rdfNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
)

// A Packet is parsed XMP.
type Packet struct {
	// root is x:xmpmeta, or rdf itself.
	root, rdf *Node
	// original is what was parsed. It is nil once the tree differs from it in more than white space.
	original []byte
}

// A Node is an XML element or attribute. RDF allows either for a simple property.
type Node struct {
	// Space is the namespace's URI.
	Space, Name string
	prefix      string
	attribute   bool
	// text is an attribute's value, or the character data of an element without child elements.
	text string
	// children has the attributes, and then the elements.
	children []*Node
}

// Parse reads a packet in UTF-8. It expands no entity but XML's own five.
func Parse(data []byte) (*Packet, error) {
	data = bytes.TrimRight(data, "\x00")
	// Each element and attribute has one of these, and the decoder allocates a whole tag's attributes at once.
	if bytes.Count(data, []byte("<"))-bytes.Count(data, []byte("</"))+bytes.Count(data, []byte("=")) > maxNodes {
		return nil, ErrTooComplex
	}
	b := &builder{packet: &Packet{original: data}, spaces: map[string][]string{}}
	for d := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := d.RawToken()
		switch {
		case errors.Is(err, io.EOF) && len(b.open) == 0 && b.packet.rdf != nil:
			return b.packet, nil
		case err != nil && len(b.open) == 0 && b.packet.rdf != nil: // Some writers leave junk after the packet.
			b.packet.original = nil
			return b.packet, nil
		case err != nil:
			return nil, errMalformed
		}
		if err := b.add(token); err != nil {
			return nil, err
		}
	}
}

// A builder makes a Packet's tree from tokens.
type builder struct {
	packet *Packet
	open   []*Node
	// spaces has the URIs that the open elements bind to each prefix, the innermost last.
	spaces map[string][]string
	// text is the character data since the last tag, and leaf says that this was a start tag.
	text []byte
	leaf bool
}

// add takes the next token. If the tree has no place for it, the original is forgotten, since a caller that inspects the
// tree would not have seen all of it.
func (b *builder) add(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		b.dropText()
		return b.start(t)
	case xml.EndElement:
		return b.end(t)
	case xml.CharData:
		b.text = append(b.text, t...)
		if len(b.open) == 0 {
			b.dropText()
		}
	case xml.ProcInst:
		const longestWrapper = 100
		if t.Target != "xpacket" || len(t.Inst) > longestWrapper {
			b.packet.original = nil
		}
	default:
		b.packet.original = nil
	}
	return nil
}

func (b *builder) dropText() {
	if len(bytes.TrimSpace(b.text)) > 0 {
		b.packet.original = nil
	}
	b.text = b.text[:0]
}

func (b *builder) start(t xml.StartElement) error {
	n := &Node{prefix: t.Name.Space, Name: t.Name.Local, children: make([]*Node, len(t.Attr))}
	for i, a := range t.Attr {
		n.children[i] = &Node{prefix: a.Name.Space, Name: a.Name.Local, attribute: true, text: a.Value}
		if prefix, ok := n.children[i].declares(); ok {
			b.spaces[prefix] = append(b.spaces[prefix], a.Value)
		}
	}
	b.resolve(n)
	for _, a := range n.children {
		if a.prefix != "" { // The default namespace is only for elements.
			b.resolve(a)
		}
	}
	switch p := b.packet; {
	case len(b.open) == maxDepth:
		return ErrTooComplex
	case len(b.open) > 0:
		parent := b.open[len(b.open)-1]
		parent.children = append(parent.children, n)
	case p.root != nil:
		return errMalformed
	default:
		p.root = n
	}
	if b.packet.rdf == nil && len(b.open) < 2 && n.Is(rdfNamespace, "RDF") {
		b.packet.rdf = n
	} else if len(b.open) == 1 && b.open[0] != b.packet.rdf { // It is beside the RDF, where no property can be.
		return errMalformed
	}
	b.open, b.leaf = append(b.open, n), true
	return nil
}

func (b *builder) resolve(n *Node) {
	if uris := b.spaces[n.prefix]; len(uris) > 0 {
		n.Space = uris[len(uris)-1]
	}
}

func (b *builder) end(t xml.EndElement) error {
	if len(b.open) == 0 {
		return errMalformed
	}
	n := b.open[len(b.open)-1]
	if t.Name != (xml.Name{Space: n.prefix, Local: n.Name}) {
		return errMalformed
	}
	for _, a := range n.children {
		if prefix, ok := a.declares(); ok {
			b.spaces[prefix] = b.spaces[prefix][:len(b.spaces[prefix])-1]
		}
	}
	if b.leaf && len(b.open) > 1 {
		n.text, b.text = string(b.text), b.text[:0]
	}
	b.dropText()
	b.open, b.leaf = b.open[:len(b.open)-1], false
	return nil
}

// declares returns the prefix that n binds, if it is an xmlns attribute.
func (n *Node) declares() (prefix string, ok bool) {
	if n.attribute && n.prefix == "" && n.Name == "xmlns" {
		return "", true
	}
	return n.Name, n.attribute && n.prefix == "xmlns"
}

// Bytes returns the packet. One that has not been changed has its original bytes.
func (p *Packet) Bytes() []byte {
	if p.original != nil {
		return p.original
	}
	out := []byte("<?xpacket begin=\"\ufeff\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n")
	return append(p.root.append(out), "\n<?xpacket end=\"w\"?>"...)
}

// The escapers keep white space that a parser would otherwise normalise.
var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", "]]>", "]]&gt;", "\r", "&#xD;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\r", "&#xD;", "\n", "&#xA;", "\t", "&#x9;")
)

func (n *Node) appendName(out []byte) []byte {
	if n.prefix != "" {
		out = append(append(out, n.prefix...), ':')
	}
	return append(out, n.Name...)
}

func (n *Node) append(out []byte) []byte {
	if n.attribute {
		out = append(n.appendName(append(out, ' ')), `="`...)
		return append(append(out, attributeEscaper.Replace(n.text)...), '"')
	}
	attributes, elements := n.split()
	out = n.appendName(append(out, '<'))
	for _, a := range attributes {
		out = a.append(out)
	}
	if len(elements) == 0 && n.text == "" {
		return append(out, "/>"...)
	}
	out = append(append(out, '>'), textEscaper.Replace(n.text)...)
	for _, e := range elements {
		out = e.append(out)
	}
	return append(n.appendName(append(out, "</"...)), '>')
}

func (n *Node) split() (attributes, elements []*Node) {
	if i := slices.IndexFunc(n.children, func(c *Node) bool { return !c.attribute }); i >= 0 {
		return n.children[:i], n.children[i:]
	}
	return n.children, nil
}

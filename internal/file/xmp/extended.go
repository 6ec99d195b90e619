package xmp

import (
	"cmp"
	"crypto/md5"
	"errors"
	"fmt"
	"slices"
)

const noteNamespace = "http://ns.adobe.com/xmp/note/"

// GUID returns the name by which a main packet refers to its extension.
func GUID(extension []byte) string { return fmt.Sprintf("%X", md5.Sum(extension)) }

// Join adds the properties of an extension, which may be nil, and removes the reference to it.
func (p *Packet) Join(extension *Packet) {
	p.Delete(func(n *Node) bool { return n.Is(noteNamespace, "HasExtendedXMP") })
	if extension == nil {
		return
	}
	// The descriptions go under a new parent, so each declares the prefixes that it uses and had inherited.
	_, descriptions := extension.rdf.split()
	for _, d := range descriptions {
		declared := map[string]bool{"": true}
		for _, a := range d.children {
			if prefix, ok := a.declares(); ok {
				declared[prefix] = true
			}
		}
		var inherited []*Node
		for n := range d.All {
			if n.Space != "" && !declared[n.prefix] {
				inherited, declared[n.prefix] = append(inherited, declaration(n.prefix, n.Space)), true
			}
		}
		d.children = append(inherited, d.children...)
	}
	p.rdf.children, p.original = append(p.rdf.children, descriptions...), nil
}

func declaration(prefix, space string) *Node {
	return &Node{prefix: "xmlns", Name: prefix, attribute: true, text: space}
}

// Split returns a main packet of at most limit bytes, and an extension with the largest properties, or nil if all fit.
func Split(packet []byte, limit int) (main, extension []byte, err error) {
	if len(packet) <= limit {
		return packet, nil, nil
	}
	kept, err := Parse(packet)
	if err != nil {
		return nil, nil, err
	}
	kept.original = nil // Leaving out the white space may be enough.
	if main = kept.Bytes(); len(main) <= limit {
		return main, nil, nil
	}
	reference := &Node{prefix: "xmpNote", Name: "HasExtendedXMP", attribute: true}
	description := &Node{prefix: "rdf", Name: "Description", children: []*Node{
		declaration("rdf", rdfNamespace), declaration("xmpNote", noteNamespace),
		{prefix: "rdf", Name: "about", attribute: true},
		reference,
	}}
	moves := largest(kept, len(main)+len(description.append(nil))+len(GUID(nil))-limit)
	moved, _ := Parse(packet)
	deleteWhere := func(p *Packet, move bool) {
		i := -1
		p.Delete(func(*Node) bool { i++; return moves[i] == move })
	}
	deleteWhere(kept, true)
	deleteWhere(moved, false)

	extension = moved.root.append(nil) // An extension has no xpacket wrapper.
	reference.text = GUID(extension)
	kept.rdf.children = append(kept.rdf.children, description)
	if main = kept.Bytes(); len(main) > limit {
		return nil, nil, errors.New("it is too large even without its properties")
	}
	return main, extension, nil
}

// largest marks, by their position, the fewest properties that together have the given size.
func largest(p *Packet, size int) map[int]bool {
	type property struct{ position, size int }
	var all []property
	for n := range p.Properties() {
		all = append(all, property{len(all), len(n.append(nil))})
	}
	slices.SortStableFunc(all, func(a, b property) int { return cmp.Compare(b.size, a.size) })
	marked := map[int]bool{}
	for ; size > 0 && len(all) > 0; all = all[1:] {
		marked[all[0].position], size = true, size-all[0].size
	}
	return marked
}

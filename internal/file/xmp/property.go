package xmp

import (
	"iter"
	"slices"
	"strings"
)

// Is reports whether n is in the namespace, and has one of the names. Without names, any will do.
func (n *Node) Is(space string, names ...string) bool {
	return n.Space == space && (len(names) == 0 || slices.Contains(names, n.Name))
}

// Value returns a simple value, without the white space around it. It is empty for a nil Node.
func (n *Node) Value() string {
	if n == nil {
		return ""
	}
	return strings.TrimSpace(n.text)
}

// All yields n and all that it contains.
func (n *Node) All(yield func(*Node) bool) { n.walk(yield) }

func (n *Node) walk(yield func(*Node) bool) bool {
	return yield(n) && !slices.ContainsFunc(n.children, func(c *Node) bool { return !c.walk(yield) })
}

// isProperty tells a child of rdf:Description from namespace declarations and RDF's own attributes.
func (n *Node) isProperty() bool {
	_, declaration := n.declares()
	return !declaration && (!n.attribute || n.Space != rdfNamespace && n.prefix != "xml" && n.prefix != "")
}

// Properties yields the top-level properties.
func (p *Packet) Properties() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for _, description := range p.rdf.children {
			for _, n := range description.children {
				if n.isProperty() && !yield(n) {
					return
				}
			}
		}
	}
}

// Contains reports whether match is true of any node, in a property or not.
func (p *Packet) Contains(match func(*Node) bool) bool {
	return !p.root.walk(func(n *Node) bool { return !match(n) })
}

// Get returns a top-level property, or nil.
func (p *Packet) Get(space, name string) *Node {
	for n := range p.Properties() {
		if n.Is(space, name) {
			return n
		}
	}
	return nil
}

// Set gives a simple value to a top-level property, if the packet has it.
func (p *Packet) Set(space, name, value string) {
	for n := range p.Properties() {
		if n.Is(space, name) {
			p.SetValue(n, value)
		}
	}
}

// SetValue gives a simple value to one of the packet's nodes.
func (p *Packet) SetValue(n *Node, value string) {
	if n.Value() != value {
		n.children, _ = n.split()
		n.text, p.original = value, nil
	}
}

// Delete removes the top-level properties that match, and reports whether there were any.
func (p *Packet) Delete(match func(property *Node) bool) (deleted bool) {
	for _, description := range p.rdf.children {
		description.children = slices.DeleteFunc(description.children, func(n *Node) bool {
			if !n.isProperty() || !match(n) {
				return false
			}
			deleted, p.original = true, nil
			return true
		})
	}
	if deleted {
		p.prune()
	}
	return deleted
}

// prune removes empty descriptions and unused namespace declarations. Some programs tell a panorama or a motion photo by
// the mere declaration.
func (p *Packet) prune() {
	p.rdf.children = slices.DeleteFunc(p.rdf.children, func(n *Node) bool {
		return !n.attribute && !slices.ContainsFunc(n.children, (*Node).isProperty)
	})
	used := map[string]bool{"": true}
	for n := range p.root.All {
		used[n.prefix] = true
	}
	for n := range p.root.All {
		n.children = slices.DeleteFunc(n.children, func(a *Node) bool {
			prefix, ok := a.declares()
			return ok && !used[prefix]
		})
	}
}

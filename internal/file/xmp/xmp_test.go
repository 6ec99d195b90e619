package xmp

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

const sample = `<?xpacket begin='' id='W5M0MpCehiHzreSzNTczkc9d'?>
<x:xmpmeta xmlns:x='adobe:ns:meta/' xmlns:a='urn:a'>
 <r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>
  <r:Description r:about='' a:short='1 &amp; "2"&#xA;' xmlns:b='urn:b'>
   <b:long> x &lt; y </b:long>
   <list xmlns='urn:a'><r:Bag><r:li xml:lang='de'>Größe</r:li></r:Bag></list>
  </r:Description>
 </r:RDF>
</x:xmpmeta>   <?xpacket end='w'?>`

func mustParse(t *testing.T, data []byte) *Packet {
	p, err := Parse(data)
	require.NoError(t, err)
	return p
}

// contents lists the properties with all that is in them, in a form that depends on neither prefixes nor order.
func contents(p *Packet) (all []string) {
	for property := range p.Properties() {
		var text strings.Builder
		for n := range property.All {
			if _, declaration := n.declares(); !declaration {
				fmt.Fprintf(&text, "%s %s=%q;", n.Space, n.Name, n.text)
			}
		}
		all = append(all, text.String())
	}
	slices.Sort(all)
	return all
}

func TestPropertiesAreFoundByNamespaceInEitherForm(t *testing.T) {
	p := mustParse(t, []byte(sample+"\x00"))
	assert.Equal(t, `1 & "2"`, p.Get("urn:a", "short").Value())
	assert.Equal(t, "x < y", p.Get("urn:b", "long").Value())
	assert.NotNil(t, p.Get("urn:a", "list"))
	assert.Len(t, contents(p), 3)

	p.Set("urn:b", "long", "x < y")
	p.Set("urn:b", "absent", "1")
	assert.Equal(t, sample, string(p.Bytes()))

	p.Set("urn:a", "short", "<3")
	assert.True(t, p.Delete(func(n *Node) bool { return n.Is("urn:b") }))
	assert.NotContains(t, string(p.Bytes()), "urn:b")
	assert.Equal(t, contents(p), contents(mustParse(t, p.Bytes())))
	assert.Equal(t, "<3", mustParse(t, p.Bytes()).Get("urn:a", "short").Value())
}

func TestWhatIsOutsideTheTreeIsNotWritten(t *testing.T) {
	for _, hidden := range []string{"<!--secret-->", "<?note secret?>", "secret"} {
		for _, before := range []string{"<b:long>", "<x:xmpmeta", "<?xpacket end"} {
			p := mustParse(t, []byte(strings.Replace(sample, before, hidden+before, 1)))
			assert.NotContains(t, string(p.Bytes()), "secret")
			assert.Equal(t, contents(mustParse(t, []byte(sample))), contents(p))
		}
	}
}

func TestRefusals(t *testing.T) {
	with := func(s string) string { return strings.Replace(sample, " x &lt; y ", s, 1) }
	for packet, want := range map[string]error{
		"": errMalformed, sample[:200]: errMalformed, "<a/>": errMalformed, with("</a>"): errMalformed,
		`<!DOCTYPE x [<!ENTITY e "text">]>` + with("&e;"): errMalformed,
		with(strings.Repeat("<a>", maxDepth)):             ErrTooComplex,
		with(strings.Repeat("<a/>", maxNodes)):            ErrTooComplex,
	} {
		_, err := Parse([]byte(packet))
		assert.ErrorIs(t, err, want)
	}
}

func TestSplitAndJoin(t *testing.T) {
	packet := []byte(strings.Replace(sample, "x &lt; y", strings.Repeat("word ", 400), 1))
	main, extension, err := Split(packet, 1000)
	require.NoError(t, err)
	assert.LessOrEqual(t, len(main), 1000)
	p := mustParse(t, main)
	assert.Equal(t, GUID(extension), p.Get(noteNamespace, "HasExtendedXMP").Value())
	assert.NotNil(t, p.Get("urn:a", "short"), "small properties stay where every reader finds them")
	p.Join(mustParse(t, extension))
	assert.Equal(t, contents(mustParse(t, packet)), contents(mustParse(t, p.Bytes())))

	main, extension, err = Split([]byte(sample+strings.Repeat(" ", 2000)), 1000)
	require.NoError(t, err)
	assert.Nil(t, extension)
	assert.Len(t, contents(mustParse(t, main)), 3)
}

func FuzzWhatIsReadCanBeWritten(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		var p *Packet
		alloctest.Check(t, len(data), func() int {
			p, _ = Parse(data)
			_, _, _ = Split(data, 600)
			return 0
		})
		if p != nil {
			p.original = nil
			require.Equal(t, contents(p), contents(mustParse(t, p.Bytes())))
		}
	})
}

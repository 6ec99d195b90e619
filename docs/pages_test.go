// Package docs_test checks the README and the manual: their Go blocks, their command lines and their links.
//
// pages_test.go reads the pages, and go_test.go, shell_test.go and links_test.go check one kind of content each.
// mentions_test.go checks the pages that the code refers to.
package docs_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

const (
	root   = ".."
	module = "github.com/gpuresize/gpuresize"
)

// A page is what is checked of one Markdown file.
type page struct {
	path         string
	blocks       []snippet
	spans, links []snippet
	anchors      map[string]bool
}

// A snippet is a code block, a span of inline code, or a link's target.
type snippet struct {
	// place is the file and line.
	place, text string
	// language is a block's. An indented block is "sh".
	language string
	// given holds the declarations of the page's "go:" comments before a block.
	given []string
}

// allPages returns the Markdown files at the top of the tree and in the manual.
func allPages(t *testing.T) (pages []page) {
	for _, pattern := range []string{"*.md", "docs/*.md"} {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		require.NoError(t, err)
		require.NotEmpty(t, paths)
		for _, path := range paths {
			pages = append(pages, readPage(t, path))
		}
	}
	return pages
}

func allBlocks(t *testing.T, language string) (blocks []snippet) {
	for _, p := range allPages(t) {
		for _, b := range p.blocks {
			if b.language == language {
				blocks = append(blocks, b)
			}
		}
	}
	return blocks
}

func readPage(t *testing.T, path string) page {
	source, err := os.ReadFile(path)
	require.NoError(t, err)
	return parsePage(path, bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n")))
}

var (
	givenComment = regexp.MustCompile(`(?s)<!--\s*go:(.*?)-->`)
	htmlLink     = regexp.MustCompile(`\b(?:href|src)="([^"]*)"`)
	// undefinedLink matches a reference link that stayed text, for want of its definition.
	undefinedLink = regexp.MustCompile(`\[[^\]]+\]\[[^\]]*\]`)
	notInAnchor   = regexp.MustCompile(`[^\pL\pN _-]`)
)

func parsePage(path string, source []byte) page {
	p := page{path: path, anchors: map[string]bool{}}
	document := goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser().Parse(text.NewReader(source))
	var given []string
	offset := 0
	at := func(text, language string) snippet {
		line := 1 + bytes.Count(source[:offset], []byte("\n"))
		return snippet{fmt.Sprintf("%s:%d", strings.TrimPrefix(filepath.ToSlash(path), root+"/"), line), text, language, given}
	}
	html := func(text []byte) {
		for _, match := range givenComment.FindAllSubmatch(text, -1) {
			given = append(given, string(match[1]))
		}
		for _, match := range htmlLink.FindAllSubmatch(text, -1) {
			p.links = append(p.links, at(string(match[1]), ""))
		}
	}
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		if node.Type() == ast.TypeBlock && node.Lines().Len() > 0 {
			offset = node.Lines().At(0).Start
		}
		switch n := node.(type) {
		case *ast.FencedCodeBlock:
			p.blocks = append(p.blocks, at(string(n.Lines().Value(source)), string(n.Language(source))))
		case *ast.CodeBlock:
			p.blocks = append(p.blocks, at(string(n.Lines().Value(source)), "sh"))
		case *ast.CodeSpan:
			p.spans = append(p.spans, at(plainText(n, source, true), ""))
		case *ast.Link:
			p.links = append(p.links, at(string(n.Destination), ""))
		case *ast.Image:
			p.links = append(p.links, at(string(n.Destination), ""))
		case *ast.HTMLBlock:
			lines := n.Lines().Value(source)
			if n.HasClosure() {
				lines = append(lines, n.ClosureLine.Value(source)...)
			}
			html(lines)
		case *ast.RawHTML:
			html(n.Segments.Value(source))
		case *ast.Heading:
			p.addAnchor(plainText(n, source, true))
		case *ast.Paragraph:
			for _, match := range undefinedLink.FindAllString(plainText(n, source, false), -1) {
				p.links = append(p.links, at(match, ""))
			}
		}
		return ast.WalkContinue, nil
	})
	return p
}

// addAnchor adds the name that GitHub gives a heading.
func (p *page) addAnchor(heading string) {
	base := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
	name := base
	for i := 1; p.anchors[name]; i++ {
		name = fmt.Sprintf("%s-%d", base, i)
	}
	p.anchors[name] = true
}

func plainText(node ast.Node, source []byte, withCode bool) string {
	var all strings.Builder
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		if n, ok := child.(*ast.Text); ok {
			all.Write(n.Value(source))
		} else if withCode || child.Kind() != ast.KindCodeSpan {
			all.WriteString(plainText(child, source, withCode))
		}
	}
	return strings.ReplaceAll(all.String(), "\n", " ")
}

// code matches a line of Go or a command line, but not a synopsis or a message.
var code = regexp.MustCompile(`(?m):=|^\s*(func |import |\$ |(bin/)?gpuresize(-view)? [^\[\d(v]|(go|make|ffmpeg|sudo) )`)

func TestNoBlockEscapesItsCheck(t *testing.T) {
	for _, p := range allPages(t) {
		for _, b := range p.blocks {
			switch b.language {
			case "go", "sh":
			case "json":
				assert.True(t, json.Valid([]byte(b.text)), "%s: the block is not valid JSON", b.place)
			case "text":
				assert.NotRegexp(t, code, b.text, "%s: code belongs in a block of go or sh", b.place)
			default:
				t.Errorf("%s: the block's language is %q; use go, sh, json, or text for output and diagrams", b.place, b.language)
			}
		}
	}
}

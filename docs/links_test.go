package docs_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// checkLink checks a link's file and anchor. Of a web address it checks only the form, so that the test needs no network.
func checkLink(t *testing.T, from, link string) error {
	target, err := url.Parse(link)
	switch {
	case err != nil:
		return err
	case target.Scheme == "https" && target.Host != "":
		return nil
	case target.Scheme != "" || link == "":
		return fmt.Errorf("%q is neither a relative path nor an https address", link)
	}
	path := from
	if target.Path != "" {
		path = filepath.Join(filepath.Dir(from), target.Path)
	}
	if _, err := os.Stat(path); err != nil {
		return err
	}
	if target.Fragment != "" && (filepath.Ext(path) != ".md" || !readPage(t, path).anchors[target.Fragment]) {
		return fmt.Errorf("%s has no heading for #%s", path, target.Fragment)
	}
	return nil
}

func TestLinksLeadSomewhere(t *testing.T) {
	checked := 0
	for _, p := range allPages(t) {
		for _, link := range p.links {
			checked++
			if err := checkLink(t, p.path, link.text); err != nil {
				t.Errorf("%s: %v", link.place, err)
			}
		}
	}
	require.Positive(t, checked)
}

func TestBrokenLinksAreFound(t *testing.T) {
	const source = "# The `Size`, again\n\n[a](#the-size-again) [b](#size) ![c](no.png) [d][e] <img src=\"gone.png\"> `[f](g)`\n"
	path := filepath.Join(t.TempDir(), "page.md")
	require.NoError(t, os.WriteFile(path, []byte(source), 0o600))
	var broken []string
	for _, link := range readPage(t, path).links {
		if checkLink(t, path, link.text) != nil {
			broken = append(broken, link.text)
		}
	}
	assert.ElementsMatch(t, []string{"#size", "no.png", "[d][e]", "gone.png"}, broken)
}

package docs_test

import (
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// otherModules names the folder whose go.mod provides a package, where the main one does not.
var otherModules = map[string]string{
	module + "/ebitenresize":            "ebitenresize",
	"github.com/hajimehoshi/ebiten/v2":  "ebitenresize",
	"github.com/disintegration/imaging": "tools",
}

func goCommand(t *testing.T, dir string, args ...string) string {
	command := exec.CommandContext(t.Context(), "go", args...)
	var stderr strings.Builder
	command.Dir, command.Stderr = filepath.Join(root, dir), &stderr
	out, err := command.Output()
	require.NoError(t, err, stderr.String())
	return string(out)
}

// A scope maps each name that a block need not declare to its import or declaration.
type scope map[string]string

var majorVersion = regexp.MustCompile(`/v\d+$`)

func (s scope) addImport(importPath string) {
	s[path.Base(majorVersion.ReplaceAllString(importPath, ""))] = fmt.Sprintf("import %q", importPath)
}

func (s scope) addDeclarations(source string) error {
	file, err := parser.ParseFile(token.NewFileSet(), "given", "package p\n"+source, 0)
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.ImportSpec:
			s.addImport(strings.Trim(n.Path.Value, `"`))
		case *ast.TypeSpec:
			s[n.Name.Name] = "type " + n.Name.Name + " " + types.ExprString(n.Type)
		case *ast.ValueSpec:
			for _, name := range n.Names {
				s[name.Name] = "var " + name.Name + " " + types.ExprString(n.Type)
			}
		}
		return true
	})
	return err
}

func commonScope(t *testing.T) scope {
	packages := strings.Fields(goCommand(t, ".", "list", "-find", "std", "./..."))
	// Of two packages with one name, the shorter path wins: math/rand over crypto/rand.
	slices.SortStableFunc(packages, func(a, b string) int { return len(b) - len(a) })
	hidden := regexp.MustCompile(`\b(internal|vendor|cmd|examples|scripts|docs)\b`)
	s := scope{}
	for _, p := range slices.DeleteFunc(packages, hidden.MatchString) {
		s.addImport(p)
	}
	given, err := os.ReadFile("testdata/given.txt")
	require.NoError(t, err)
	require.NoError(t, s.addDeclarations(string(given)))
	return s
}

var leadingImports = regexp.MustCompile(`^(?:\s*(?://.*|import \([^)]*\)|import .*)\n)*`)

// readings returns the files that a block may stand for. A block with a package clause stands for itself. Any other is
// declarations, or else the body of a function with one of the usual results, and gets the names that it lacks from s.
func (s scope) readings(fset *token.FileSet, b snippet) (files []*ast.File, err error) {
	line := "//line " + b.place + "\n"
	if _, err := parser.ParseFile(fset, "", b.text, parser.PackageClauseOnly); err == nil {
		file, err := parser.ParseFile(fset, "", line+b.text, 0)
		return []*ast.File{file}, err
	}
	imports := leadingImports.FindString(b.text)
	rest := b.text[len(imports):]
	forms := []string{rest}
	if _, err := parser.ParseFile(fset, "", "package p\n"+rest, 0); err != nil {
		forms = nil
		for _, results := range []string{"error", "", "(any, error)"} {
			forms = append(forms, "func _() "+results+" {"+rest+"panic(0) }")
		}
	}
	for _, form := range forms {
		file, err := s.complete(fset, line+imports+form)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

// complete parses source, with the imports and declarations of the names that it leaves unresolved.
func (s scope) complete(fset *token.FileSet, source string) (*ast.File, error) {
	added := map[string]bool{}
	for {
		file, err := parser.ParseFile(fset, "", "package p\n"+source, 0)
		if err != nil {
			return nil, err
		}
		before := source
		for _, name := range file.Unresolved {
			text, ok := s[name.Name]
			importPath, isImport := strings.CutPrefix(text, "import ")
			switch {
			case !ok || added[name.Name]:
			case !isImport:
				source += "\n" + text
			case !strings.Contains(source, importPath) && !strings.Contains(source, "/"+name.Name+"\"\n"):
				source = text + "\n" + source
			}
			added[name.Name] = true
		}
		if source == before {
			return file, nil
		}
	}
}

var errNeedsCgo = errors.New("the block imports a package that does not build here")

// A compiler type-checks blocks against the compiled packages, as the compiler's front end does.
type compiler struct {
	fset     *token.FileSet
	importer types.Importer
	// exports maps an import path to its compiled file, which is empty if it did not build.
	exports map[string]string
}

// newCompiler builds all the packages, in one go command for each module.
func newCompiler(t *testing.T, fset *token.FileSet, packages []string) *compiler {
	c := &compiler{fset: fset, exports: map[string]string{}}
	byModule := map[string][]string{}
	for _, p := range packages {
		byModule[otherModules[p]] = append(byModule[otherModules[p]], p)
	}
	for dir, packages := range byModule {
		args := append([]string{"list", "-e", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, packages...)
		for line := range strings.Lines(goCommand(t, dir, args...)) {
			importPath, file, _ := strings.Cut(strings.TrimSpace(line), " ")
			c.exports[importPath] = file
		}
	}
	c.importer = importer.ForCompiler(fset, "gc", func(p string) (io.ReadCloser, error) { return os.Open(c.exports[p]) })
	return c
}

func importsOf(file *ast.File) (paths []string) {
	for _, spec := range file.Imports {
		if p := strings.Trim(spec.Path.Value, `"`); p != "C" {
			paths = append(paths, p)
		}
	}
	return paths
}

var cgoPackage = regexp.MustCompile(`go-gl/|ebiten`)

// check returns nil if any reading is valid, and else the faults of the first. Only a whole file must use all it declares.
func (c *compiler) check(readings []*ast.File) error {
	var first error
	for _, file := range readings {
		for _, p := range importsOf(file) {
			if c.exports[p] == "" && cgoPackage.MatchString(p) {
				return fmt.Errorf("%w: %s", errNeedsCgo, p)
			}
		}
		var faults error
		config := types.Config{Importer: c.importer, FakeImportC: true, Error: func(err error) {
			if file.Name.Name != "p" || !strings.Contains(err.Error(), " and not used") {
				faults = errors.Join(faults, err)
			}
		}}
		if _, _ = config.Check("p", c.fset, []*ast.File{file}, nil); faults == nil {
			return nil
		}
		if first == nil {
			first = faults
		}
	}
	return first
}

// compileBlocks returns the error of each block.
func compileBlocks(t *testing.T, blocks []snippet) []error {
	common, fset := commonScope(t), token.NewFileSet()
	errs, readings := make([]error, len(blocks)), make([][]*ast.File, len(blocks))
	var packages []string
	for i, b := range blocks {
		s := maps.Clone(common)
		for _, given := range b.given {
			require.NoError(t, s.addDeclarations(given), "a go: comment before %s", b.place)
		}
		if readings[i], errs[i] = s.readings(fset, b); errs[i] == nil {
			packages = append(packages, importsOf(readings[i][0])...)
		}
	}
	c := newCompiler(t, fset, packages)
	for i := range blocks {
		if errs[i] == nil {
			errs[i] = c.check(readings[i])
		}
	}
	return errs
}

func TestGoBlocksCompile(t *testing.T) {
	t.Parallel()
	blocks := allBlocks(t, "go")
	require.NotEmpty(t, blocks)
	for i, err := range compileBlocks(t, blocks) {
		t.Run(blocks[i].place, func(t *testing.T) {
			if errors.Is(err, errNeedsCgo) {
				gputest.Need(t, err)
			}
			assert.NoError(t, err)
		})
	}
}

func TestNamesInInlineCodeExist(t *testing.T) {
	t.Parallel()
	name := regexp.MustCompile(`(?:^|[^\w./])(gpuresize|cubic|cpu|gpu|offscreen|auto|imagefile)\.([A-Z]\w*)`)
	var uses []snippet
	for _, p := range allPages(t) {
		for _, span := range p.spans {
			for _, match := range name.FindAllStringSubmatch(span.text, -1) {
				uses = append(uses, snippet{place: span.place, text: "_ = " + match[1] + "." + match[2] + "\n"})
			}
		}
	}
	require.NotEmpty(t, uses)
	for _, err := range compileBlocks(t, uses) {
		if err != nil { // a type is no value, and that is no fault here
			assert.NotContains(t, err.Error(), "undefined")
		}
	}
}

func TestBrokenGoIsFound(t *testing.T) {
	t.Parallel()
	faults := map[string]string{
		"err := cpu.Resise(dst, src, nil)":                    "undefined: cpu.Resise",
		"err := cpu.Resize(dst, src)":                         "not enough arguments",
		"err := cpu.Resize(dst, picture, nil)":                "undefined: picture",
		"func f() int { return size }":                        "cannot use size",
		"if err != nil {":                                     "expected",
		"import \"no/such/package\"":                          "could not import",
		"package main\nfunc main() { fmt.Println() }":         "undefined: fmt",
		"package main\nimport \"fmt\"\nfunc main() { n := 1}": "not used",
	}
	var blocks []snippet
	for source := range faults {
		blocks = append(blocks, snippet{place: "page.md:1", text: source + "\n"})
	}
	for i, err := range compileBlocks(t, blocks) {
		assert.ErrorContains(t, err, faults[strings.TrimSpace(blocks[i].text)], blocks[i].text)
	}
}

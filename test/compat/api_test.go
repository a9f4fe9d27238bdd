package compat_test

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
)

// public are the packages for other programs, each after those that it imports.
var public = []string{"pinx/number", "pinx/plan", "pinx/routing", "pinx/migrations", "pinx/store"}

// The record of a package is its declarations as Go source, since the compiler's own export data
// changes with each release of Go.
func TestExportedNames(t *testing.T) {
	compiled := compiledPackages(t)
	recorded := stubImporter{compiled, map[string]*types.Package{}}
	then, now := &apidiff.Module{Path: "pinx"}, &apidiff.Module{Path: "pinx"}
	var tags []string
	for _, path := range public {
		pkg, err := compiled.Import(path)
		must(t, err)
		file := filepath.Join("testdata", "api", pkg.Name()+".go.txt")
		if *record != "" {
			must(t, os.WriteFile(file, stubOf(t, pkg), 0o644))
		}
		then.Packages, now.Packages = append(then.Packages, recorded.check(t, path, file)), append(now.Packages, pkg)
		tags = append(tags, jsonTags(pkg)...)
	}
	for _, change := range apidiff.ModuleChanges(then, now).Changes {
		if !change.Compatible {
			t.Error(change.Message)
		}
	}
	keeps(t, "json-tags", tags)
}

// compiledPackages imports the checkout's packages, and those of the standard library.
func compiledPackages(t *testing.T) types.Importer {
	list, err := goTool(append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, public...)...)
	must(t, err)
	files := map[string]string{}
	for line := range strings.Lines(list) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
}

// stubImporter gives the recorded packages each other, and not today's.
type stubImporter struct {
	others types.Importer
	stubs  map[string]*types.Package
}

func (s stubImporter) Import(path string) (*types.Package, error) {
	if pkg := s.stubs[path]; pkg != nil {
		return pkg, nil
	}
	return s.others.Import(path)
}

func (s stubImporter) check(t *testing.T, path, file string) *types.Package {
	positions := token.NewFileSet()
	syntax, err := parser.ParseFile(positions, file, read(t, file), 0)
	must(t, err)
	s.stubs[path], err = (&types.Config{Importer: s, IgnoreFuncBodies: true}).Check(path, positions, []*ast.File{syntax}, nil)
	must(t, err)
	return s.stubs[path]
}

// inventedName is what the compiler calls a result that has no name.
var inventedName = regexp.MustCompile(`#\w+ `)

// A stub writes a package's exported declarations.
type stub struct {
	pkg     *types.Package
	imports map[string]bool
	strings.Builder
}

func stubOf(t *testing.T, pkg *types.Package) []byte {
	s := &stub{pkg: pkg, imports: map[string]bool{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			s.declare(object)
		}
	}
	head := "package " + pkg.Name() + "\n"
	for _, path := range slices.Sorted(maps.Keys(s.imports)) {
		head += "import " + strconv.Quote(path) + "\n"
	}
	source, err := format.Source([]byte(head + inventedName.ReplaceAllString(s.String(), "")))
	must(t, err)
	return source
}

func (s *stub) text(of types.Type) string {
	return types.TypeString(of, func(other *types.Package) string {
		if other == s.pkg {
			return ""
		}
		s.imports[other.Path()] = true
		return other.Name()
	})
}

func (s *stub) declare(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		kind := s.text(object.Type())
		if strings.HasPrefix(kind, "untyped") {
			kind = ""
		}
		fmt.Fprintf(s, "const %s %s = %s\n", object.Name(), kind, object.Val().ExactString())
	case *types.Var:
		fmt.Fprintf(s, "var %s %s\n", object.Name(), s.text(object.Type()))
	case *types.Func:
		receiver := ""
		if r := object.Signature().Recv(); r != nil {
			receiver = "(" + s.text(r.Type()) + ")"
		}
		fmt.Fprintf(s, "func %s %s%s\n", receiver, object.Name(), strings.TrimPrefix(s.text(object.Type()), "func"))
	case *types.TypeName:
		fmt.Fprintf(s, "type %s %s\n", object.Name(), s.definition(object.Type().Underlying()))
		for method := range object.Type().(*types.Named).Methods() {
			if method.Exported() {
				s.declare(method)
			}
		}
	}
}

// definition keeps of a struct's unexported fields only whether they let it be compared.
func (s *stub) definition(of types.Type) string {
	fields, ok := of.(*types.Struct)
	if !ok {
		return s.text(of)
	}
	text := "struct {\n"
	for field := range fields.Fields() {
		if field.Embedded() && field.Exported() {
			text += s.text(field.Type()) + "\n"
		} else if field.Exported() {
			text += field.Name() + " " + s.text(field.Type()) + "\n"
		}
	}
	if !types.Comparable(of) {
		text += "_ func() // not comparable\n"
	}
	return text + "}"
}

// jsonTags lists the JSON names of exported fields, which apidiff does not look at.
func jsonTags(pkg *types.Package) (tags []string) {
	for _, name := range pkg.Scope().Names() {
		fields, ok := pkg.Scope().Lookup(name).Type().Underlying().(*types.Struct)
		for i := 0; ok && token.IsExported(name) && i < fields.NumFields(); i++ {
			if key, _, _ := strings.Cut(reflect.StructTag(fields.Tag(i)).Get("json"), ","); key != "" {
				tags = append(tags, fmt.Sprintf("%s.%s.%s %s", pkg.Name(), name, fields.Field(i).Name(), key))
			}
		}
	}
	return tags
}

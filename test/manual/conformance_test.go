package manual_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// normative holds the clauses of each standard that must have a row.
var normative = map[string]string{
	"ECMA-155":     `6 7 7.1 7.2.1 7.2.2 7.3.1 7.3.2 7.3.3 7.3.4 7.3.5 7.4.1 7.4.2 7.5 7.6 7.7 F.1 F.1.1 F.1.2.1 F.1.2.2 F.1.2.3 F.1.2.4` + bothEditions,
	"ETS 300 189":  `6 7 7.1 7.2.1 7.2.2 7.2.3 7.3 7.4 7.5 7.6.1 7.6.2` + bothEditions,
	"E.164":        `3.1 3.2 3.3 3.4 4 5 6 7 8 9 10 11.1 11.2 11.3 11.4`,
	"E.166/X.122":  `6.1.1 6.1.2 6.1.3 6.2.1 6.2.2 6.2.3 6.3.1 6.3.2 6.4 6.5 6.6 6.7 7.2.4`,
	"EN 300 097-1": `5 6.1 6.2 6.3 7.1 7.2 8 9.1 9.2.1 9.2.2 9.3.1 9.3.2 9.4.1 9.4.2 9.5.1 9.5.2 10 11 12 13 14`,
}

const bothEditions = `
	8.1 8.1.1.1 8.1.1.2 8.1.1.3 8.1.2.1 8.1.2.2 8.1.2.3 8.2 8.2.1.1 8.2.1.2 8.2.1.3 8.2.2 8.2.2.1 8.2.2.2 8.2.2.3
	9.1.1 9.1.2 9.2.1 9.2.2 10 10.1 10.2 10.3 11 C.1 C.2`

// otherParties are what a row may name in place of a test.
var otherParties = []string{"the terminal", "the PBX", "the public network", "nobody"}

// clauseRow is a row of the conformance table.
type clauseRow struct {
	standard, clauses, evidence string
}

func conformanceRows(t *testing.T) (rows []clauseRow) {
	page, err := os.ReadFile("../../docs/conformance.md")
	if err != nil {
		t.Fatal(err)
	}
	var standard string
	for line := range strings.Lines(string(page)) {
		if heading, ok := strings.CutPrefix(line, "## "); ok {
			standard = strings.TrimSpace(heading)
		}
		if normative[standard] == "" || !strings.HasPrefix(line, "| ") || strings.HasPrefix(line, "| clause |") {
			continue
		}
		cells := strings.Split(strings.Trim(line, "| \n"), " | ")
		if len(cells) != 3 {
			t.Fatalf("the row does not have three cells: %s", line)
		}
		rows = append(rows, clauseRow{standard, cells[0], cells[2]})
	}
	return rows
}

func TestEveryClauseHasARow(t *testing.T) {
	covered := map[string][]string{}
	for _, row := range conformanceRows(t) {
		covered[row.standard] = append(covered[row.standard], strings.Split(strings.TrimSuffix(row.clauses, " †"), ", ")...)
	}
	for standard, clauses := range normative {
		for clause := range strings.FieldsSeq(clauses) {
			if !slices.Contains(covered[standard], clause) {
				t.Errorf("%s %s has no row", standard, clause)
			}
		}
	}
}

func TestEveryRowNamesTestsThatExist(t *testing.T) {
	exists := testNames(t)
	for _, row := range conformanceRows(t) {
		if slices.Contains(otherParties, row.evidence) {
			continue
		}
		for name := range strings.SplitSeq(row.evidence, ", ") {
			if !exists[strings.Trim(name, "`")] {
				t.Errorf("%s %s: there is no test %s", row.standard, row.clauses, name)
			}
		}
	}
}

var scenarioName = regexp.MustCompile(`^"[a-z-]+/[a-z/-]+"$`)

// testNames returns each test as directory.Function, and each scenario of test/calls by its name.
func testNames(t *testing.T) map[string]bool {
	names := map[string]bool{}
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			switch n := node.(type) {
			case *ast.FuncDecl:
				if n.Recv == nil && strings.HasPrefix(n.Name.Name, "Test") {
					names[filepath.Base(filepath.Dir(path))+"."+n.Name.Name] = true
				}
			case *ast.CompositeLit:
				if len(n.Elts) != 2 || filepath.Dir(path) != "../../test/calls" {
					break
				}
				if name, ok := n.Elts[0].(*ast.BasicLit); ok && scenarioName.MatchString(name.Value) {
					names[strings.Trim(name.Value, `"`)] = true
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

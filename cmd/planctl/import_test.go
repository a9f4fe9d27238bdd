package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/internal/edit"
	"pinx/internal/importer"
)

func TestImportsAndTheirExports(t *testing.T) {
	for kind, c := range map[string]struct {
		where, flags []string
		file, export string
	}{
		"routes": {[]string{"--trunk", "ber-cheap"},
			[]string{"--column", "cost=Peak", "--decimal", "comma", "--date-order", "mdy", "--strip", "011", "--priority", "3", "--encoding", "cp850"},
			"Code;Name;Peak;Date\n0114989;M\x81nchen;1,234;01/02/2020\n", "4989,München,1.234,3,0,always,2020-01-02,\n"},
		"extensions": {[]string{"--exchange", "london"}, []string{"--class", "internal", "--replace"},
			"extension,name,secret\n202,=Pat,hush\n", "dial_string\n202,'=Pat,202,'+442079460202,,internal,allowed,\n"},
		"patterns": {[]string{"--exchange", "london", "--means", "emergency"}, nil, "999,911,,\n", "callerid\n999,911,,\n"},
	} {
		t.Run(kind, func(t *testing.T) {
			path := examplePlan(t)
			// An alias would keep London's one phone from being replaced.
			planctl(t, "DELETE FROM aliases WHERE number = '420201'", "apply", "--plan", path, "-").want(t, 0)
			where := append([]string{kind, "--plan", path}, c.where...)
			run := func(verb, stdin string, args ...string) outcome {
				return planctl(t, stdin, append(append([]string{verb}, where...), args...)...)
			}
			before := fileBytes(t, path)
			run("import", c.file, append(c.flags, "--dry-run", "-")...).want(t, 0, "1 added", "Dry run")
			if !bytes.Equal(fileBytes(t, path), before) {
				t.Error("the dry run has changed the file")
			}
			done := run("import", c.file, append(c.flags, "--json", "-")...).want(t, 0)
			if report := decoded[struct {
				Added int
				Edit  struct{ Status edit.Status }
			}](t, done.out); report.Added != 1 || report.Edit.Status != edit.Committed || done.errors != "" {
				t.Errorf("got %s%s", done.out, done.errors)
			}
			exported := filepath.Join(t.TempDir(), "again.csv")
			if err := os.WriteFile(exported, []byte(run("export", "").want(t, 0, c.export).out), 0o600); err != nil {
				t.Fatal(err)
			}
			run("import", "", exported).want(t, 0, "1 unchanged", "nothing to change")
		})
	}
}

func fileBytes(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAnImportMustPassTheStoredCalls(t *testing.T) {
	path := examplePlan(t)
	planctl(t, "", "route", "--plan", path, "--exchange", "berlin", "--from", "201", "--save", "frankfurt", "006990009123").want(t, 0)
	args := []string{"import", "routes", "--plan", path, "--trunk", "ber-cheap", "-"}
	planctl(t, "prefix,rate\n49,9\n", args...).want(t, 1, "failed [frankfurt]", "Refused")
	planctl(t, "prefix,rate\n49,9\n", append(args, "--force", "--note", "dearer")...).want(t, 0, "1 changed", "dearer")
}

func TestImportListsTenChangesUnlessAskedForAll(t *testing.T) {
	args := []string{"import", "routes", "--plan", examplePlan(t), "--trunk", "ber-cheap", "--dry-run", "-"}
	planctl(t, "prefix,rate\n4410-4429,1\n", args...).want(t, 0, "and 10 more, which --list shows")
	planctl(t, "prefix,rate\n4410-4429,1\n", append(args, "--list")...).want(t, 0, "added    +4429")
}

func TestImportSaysWhatIsWrong(t *testing.T) {
	path := examplePlan(t)
	for _, c := range []struct {
		line, message string
		status        int
	}{
		{"import routes --trunk ber-cheap missing.csv", "missing.csv", 1},
		{"import routes --trunk nobody -", `no trunk "nobody"`, 1},
		{"export routes --trunk nobody", `no trunk "nobody"`, 1},
		{"import routes --trunk ber-cheap --column price=B -", strings.Join(importer.DeckFields(), ", "), 1},
		{"import extensions --exchange berlin --class boss -", `no class "boss"`, 1},
		{"import routes -", "trunk", 2},
		{"import routes --trunk ber-cheap --prepend x -", "take digits", 2},
		{"import routes --trunk ber-cheap --encoding klingon -", "--encoding", 2},
		{"import extensions -", "--exchange must name one of", 2},
		{"export patterns --exchange berlin --means service", "--means", 2},
	} {
		planctl(t, "prefix,rate,extension\n49,1,410\n", append(strings.Fields(c.line), "--plan", path)...).want(t, c.status, c.message)
	}
}

func TestProgressIsDrawnAndCleared(t *testing.T) {
	var screen strings.Builder
	if newProgress(&screen).stage("Reading") != nil {
		t.Error("there is a bar, but no terminal")
	}
	p := progress{terminal: &screen}
	p.stage("Reading")(1, 0)
	p.stage("Writing")(1, 2)
	p.clear()
	text := screen.String()
	if lines := strings.Split(strings.TrimRight(text, "\r"), "\r"); !strings.Contains(text, "Reading") || !strings.Contains(text, "Writing") ||
		strings.TrimSpace(lines[len(lines)-1]) != "" {
		t.Errorf("the terminal got %q", text)
	}
}

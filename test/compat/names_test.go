package compat_test

import (
	"database/sql"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	subcommands = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	// flagHelp has the short form, the name, any value, and the variable.
	flagHelp = regexp.MustCompile(`(?m)^  (-\w, |    )(--[\w-]+)( \S+)?  .*?(?:\[\$(\w+)\].*)?$`)
)

func TestCommandsAndFlags(t *testing.T) {
	dir, commands := t.TempDir(), []string{"agi-router", "esl-router", "planctl"}
	var facts []string
	for i := 0; i < len(commands); i++ {
		name := commands[i]
		help, _ := run(t, dir, name+" --help")
		if list := subcommands.FindStringSubmatch(help); list != nil {
			for line := range strings.Lines(list[1]) {
				commands = append(commands, name+" "+strings.Fields(line)[0])
			}
		}
		_, flags, _ := strings.Cut(help, "\nFlags:")
		for _, f := range flagHelp.FindAllStringSubmatch(flags, -1) {
			value := ""
			if f[3] != "" {
				value = "VALUE"
			}
			facts = append(facts, strings.Join(strings.Fields(strings.Join([]string{name, f[1], f[2], value, f[4]}, " ")), " "))
		}
	}
	keeps(t, "commands", append(facts, commands...))
}

// A column that an INSERT must now name is a break too, so each table's are one fact.
func TestTablesAndColumns(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, "planctl init plan.db")
	db, err := sql.Open("sqlite3", filepath.Join(dir, "plan.db"))
	must(t, err)
	defer db.Close()
	var facts string
	must(t, db.QueryRow(`
		WITH columns AS (
			SELECT t.name AS owner, c.* FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c WHERE t.type IN ('table', 'view'))
		SELECT group_concat(fact, char(10)) FROM (
			SELECT format('%s.%s %s', owner, name, type) || coalesce(' DEFAULT ' || dflt_value, '') AS fact FROM columns
			UNION ALL
			SELECT format('%s needs (%s)', owner, group_concat(name, ', ' ORDER BY name) FILTER (WHERE "notnull" AND dflt_value IS NULL))
			FROM columns GROUP BY owner)`).Scan(&facts))
	keeps(t, "tables", strings.Split(facts, "\n"))
}

var (
	dialplanContext = regexp.MustCompile(`(?m)^\[([\w-]+)\]|<context name="([\w-]+)"`)
	// dialplanVariable leaves out the number of a leg or step.
	dialplanVariable = regexp.MustCompile(`(?i)pinx(_[a-z]+)+`)
	comment          = regexp.MustCompile(`(?m)^\s*(;|//).*$|(?s)<!--.*?-->`)
)

// The promise covers the names that the release's manual has. A variable may be one that only the router sets.
func TestDialplans(t *testing.T) {
	var facts []string
	for _, pbx := range []string{"asterisk", "freeswitch"} {
		manual := read(t, filepath.Join(checkout(), "docs", pbx+".md"))
		add := func(kind, name string) {
			if *record == "" || regexp.MustCompile(name+`(_n)?\b`).MatchString(manual) {
				facts = append(facts, pbx+" "+kind+" "+name)
			}
		}
		for _, path := range sourcesOf(t, pbx) {
			text := comment.ReplaceAllString(read(t, path), "")
			if filepath.Ext(path) != ".go" {
				add("file", filepath.Base(path))
			}
			for _, context := range dialplanContext.FindAllStringSubmatch(text, -1) {
				add("context", context[1]+context[2])
			}
			for _, name := range dialplanVariable.FindAllString(text, -1) {
				add("variable", name)
			}
		}
	}
	keeps(t, "dialplans", facts)
}

// sourcesOf returns a PBX's dialplan files, and the Go files of its router.
func sourcesOf(t *testing.T, pbx string) (paths []string) {
	for _, root := range []string{"dialplan-examples", "internal"} {
		must(t, filepath.WalkDir(filepath.Join(checkout(), root), func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && filepath.Base(filepath.Dir(path)) == pbx {
				paths = append(paths, path)
			}
			return err
		}))
	}
	return slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") })
}

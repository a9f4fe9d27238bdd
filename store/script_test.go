package store

import (
	"slices"
	"strings"
	"testing"
)

func TestStatements(t *testing.T) {
	const trigger = "create temp trigger t AFTER INSERT ON a BEGIN SELECT CASE 1 WHEN 1 THEN 2 END; SELECT 3; -- done\n end ;"
	for script, want := range map[string][]string{
		"":                           nil,
		" ;; -- no; \n/* nor; */":    nil,
		"a; b":                       {"a;", "b"},
		"a 'it''s;' \";\" `;` [;];b": {"a 'it''s;' \";\" `;` [;];", "b"},
		"a 1-2/3 -- it's;\n/*;*/;b;": {"a 1-2/3 -- it's;\n/*;*/;", "b;"},
		"a 'open; b":                 {"a 'open; b"},
		trigger + "b":                {trigger, "b"},
		"CREATE TRIGGER t BEGIN a; ": {"CREATE TRIGGER t BEGIN a; "},
	} {
		var got []string
		for _, statement := range statements(script) {
			got = append(got, statement)
		}
		if !slices.Equal(got, want) {
			t.Errorf("statements(%q) = %q, want %q", script, got, want)
		}
	}
}

func TestExecNamesTheLine(t *testing.T) {
	_, err := Compile(t.Context(), "INSERT INTO classes (name) VALUES ('a');\n\n-- the same\nINSERT INTO classes (name) VALUES ('a');")
	if err == nil || !strings.Contains(err.Error(), "line 4: UNIQUE constraint failed: classes.name") {
		t.Errorf("got %v, want the constraint at line 4", err)
	}
}

package plan_test

import (
	"testing"

	"pinx/store"
)

func TestRulesForOwnNumbersDecideNothingElse(t *testing.T) {
	p, err := store.Compile(t.Context(), store.ExampleSQL+`
		UPDATE classes SET max_outside_calls = 2, ask_pin = 1 WHERE name = 'internal';
		INSERT INTO class_rules (class, kind, prefix, allow) VALUES ('internal', 'own', '4', 0), ('internal', 'own', '430', 1);`)
	if err != nil {
		t.Fatal(err)
	}
	class := p.Exchange("berlin").Line("lobby").Access.Class
	if class.MaxOutsideCalls != 2 || !class.AskPIN {
		t.Errorf("got %+v, want a limit of 2 and a PIN", class)
	}
	if !class.DecideOwn("430201").Allow || class.DecideOwn("420201").Allow || class.DecideOwn("12001") != nil {
		t.Error("the longest prefix does not decide")
	}
	if rule := class.Decide("4301234567"); rule != nil {
		t.Errorf("the rule for %s decides on a number in Austria", rule)
	}
}

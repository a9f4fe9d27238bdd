package routing_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pinx/routing"
	"pinx/test/reference"
)

func TestReferenceCases(t *testing.T) {
	p, count := example(t, ""), 0
	for line := range strings.Lines(reference.Cases) {
		var c struct {
			Why  string
			Call routing.Call
			Want any
		}
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		var got any
		text, err := json.Marshal(routing.Route(p, c.Call))
		if err == nil {
			err = json.Unmarshal(text, &got)
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, difference := range differences("", c.Want, got) {
			t.Errorf("%s: %s", c.Why, difference)
		}
		count++
	}
	if count != 99 {
		t.Errorf("ran %d cases, want 99", count)
	}
}

// differences compares only the fields that want names. An empty value asks for none.
func differences(path string, want, got any) (found []string) {
	switch want := want.(type) {
	case map[string]any:
		fields, _ := got.(map[string]any)
		for key, value := range want {
			found = append(found, differences(path+"."+key, value, fields[key])...)
		}
	case []any:
		list, _ := got.([]any)
		if len(list) != len(want) {
			return []string{fmt.Sprintf("%s = %v, want %d entries", path, got, len(want))}
		}
		for i, value := range want {
			found = append(found, differences(fmt.Sprintf("%s[%d]", path, i), value, list[i])...)
		}
	default:
		if want != got && (got != nil || want != "" && want != false) {
			found = append(found, fmt.Sprintf("%s = %v, want %v", path, got, want))
		}
	}
	return found
}

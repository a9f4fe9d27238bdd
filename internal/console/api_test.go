package console_test

import (
	"encoding/json"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"pinx/internal/callfmt"
	"pinx/internal/console"
	"pinx/routing"
	"pinx/store"
	"pinx/test/reference"
)

func TestRouteAnswersAsABatchDoes(t *testing.T) {
	s := serve(t, store.ExampleSQL, console.Guard{})
	p, err := store.Load(t.Context(), s.path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(reference.Cases) {
		var c struct{ Call json.RawMessage }
		var batch strings.Builder
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		if bad, err := callfmt.Batch(p, strings.NewReader(string(c.Call)), &batch, routing.Route); bad != 0 || err != nil {
			t.Fatalf("%s: %s, %v", c.Call, &batch, err)
		}
		r := s.send(http.MethodPost, "/v1/route", string(c.Call)).is(http.StatusOK)
		var got, want map[string]any
		if json.Unmarshal([]byte(r.body), &got) != nil || json.Unmarshal([]byte(batch.String()), &want) != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\n got %s\nwant %s", c.Call, r.body, &batch)
		}
	}
}

func TestRouteFollowsACall(t *testing.T) {
	example(t, "").send(http.MethodPost, "/v1/route?follow=true", `{"exchange": "munich", "from": "201", "dialled": "812001"}`).
		is(http.StatusOK).says(`"exchange":"london"`, `"via":"2001"`, `"end":"answered"`)
}

func TestRouteRefusesWhatIsNoCall(t *testing.T) {
	s := example(t, "")
	for body, reason := range map[string]string{
		``:                                       "not a call in JSON",
		`{"exchange": "berlin", "dialed": "20"}`: "dialed",
		`{"exchange": "berlin"} {}`:              "more follows",
		`{"exchange": "paris"}`:                  "no exchange",
	} {
		s.send(http.MethodPost, "/v1/route", body).is(http.StatusBadRequest).says(`{"error":`, reason)
	}
	s.send(http.MethodPost, "/v1/route?follow=maybe", `{}`).is(http.StatusBadRequest).says("true or false")
	s.send(http.MethodPost, "/v1/route", strings.Repeat(" ", callfmt.MaxBytes+1)).is(http.StatusRequestEntityTooLarge).says("65536 bytes")
	s.get("/v1/route").is(http.StatusMethodNotAllowed)
}

package callfmt_test

import (
	"bufio"
	"errors"
	"io"
	"os/exec"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"pinx/internal/callfmt"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
	"pinx/test/plantest"
)

const oneExchange = `INSERT INTO exchanges (name, country) VALUES ('main', 'DE')`

func echo(_ *plan.Plan, call routing.Call) number.Text { return call.Dialled }

func TestDecodeCompletesACall(t *testing.T) {
	call, err := callfmt.Decode(plantest.Compile(t, oneExchange), []byte(`{"from": "201", "dialled": "112"}`))
	if err != nil || call.Exchange != "main" || call.At.IsZero() {
		t.Errorf("got %+v, %v", call, err)
	}
}

func TestDecodeNamesWhatIsWrong(t *testing.T) {
	p := plantest.Compile(t, store.ExampleSQL)
	for text, want := range map[string]string{
		`{"exchange": "berlin", "dialed": "1"}`:            `unknown field "dialed"`,
		`{"exchange": "berlin", "dialled": 201}`:           "dialled",
		`{"exchange": "berlin", "presentation": "secret"}`: "secret",
		`{"exchange": "berlin", "at": "noon"}`:             "noon",
		`{"exchange": "berlin"} {}`:                        "more follows",
		`{"exchange": "paris"}`:                            `no exchange "paris"`,
		`{"from": "201"}`:                                  "no exchange",
		`[]`:                                               "not a call",
	} {
		if _, err := callfmt.Decode(p, []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestBatchGoesOnAfterBadLines(t *testing.T) {
	in := "\ufeff{\"dialled\":\"1\"}\r\n\n{\n" + strings.Repeat("x", 3*callfmt.MaxBytes) + "\n{\"dialled\":\"<2>\"}"
	want := `"1"
{"error":"line 3: not a call in JSON: unexpected EOF","line":3}
{"error":"line 4: longer than 65536 bytes","line":4}
"<2>"
`
	var out strings.Builder
	if bad, err := callfmt.Batch(plantest.Compile(t, oneExchange), iotest.HalfReader(strings.NewReader(in)), &out, echo); bad != 2 || err != nil || out.String() != want {
		t.Errorf("got %d, %v and\n%s", bad, err, &out)
	}
}

func TestBatchReportsABrokenInput(t *testing.T) {
	broken := errors.New("broken")
	var out strings.Builder
	_, err := callfmt.Batch(plantest.Compile(t, oneExchange), io.MultiReader(strings.NewReader("{\"dialled\":\"1\"}\n"), iotest.ErrReader(broken)), &out, echo)
	if !errors.Is(err, broken) || out.String() != "\"1\"\n" {
		t.Errorf("got %v and %q", err, &out)
	}
}

func TestBatchAnswersBeforeTheNextQuestion(t *testing.T) {
	p := plantest.Compile(t, oneExchange)
	in, ask := io.Pipe()
	answers, out := io.Pipe()
	defer ask.Close()
	go func() {
		_, err := callfmt.Batch(p, in, out, echo)
		out.CloseWithError(err)
	}()
	r := bufio.NewReader(answers)
	for _, digits := range []string{`"1"`, `"2"`} {
		if _, err := io.WriteString(ask, `{"dialled":`+digits+"}\n"); err != nil {
			t.Fatal(err)
		}
		if got, err := r.ReadString('\n'); got != digits+"\n" {
			t.Fatalf("got %q, %v", got, err)
		}
	}
}

func TestArgumentsSurviveAShell(t *testing.T) {
	call := routing.Call{
		Exchange: "o'neil $HOME", Dialled: "*31#201;isub=1", Caller: "+493023125201", Presentation: number.Restricted,
		At: time.Date(2027, 1, 4, 7, 30, 0, 0, time.UTC), Seed: 3,
	}
	got, err := exec.CommandContext(t.Context(), "sh", "-c", "printf '%s|' "+callfmt.Arguments(call)).Output()
	want := "--exchange|o'neil $HOME|--from||--caller|+493023125201|--presentation|restricted|--at|2027-01-04T07:30:00Z|--seed|3|*31#201;isub=1|"
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestOutcome(t *testing.T) {
	p := plantest.Compile(t, store.ExampleSQL+`INSERT INTO assignments VALUES ('430200', 'ber-202', 2);
		INSERT INTO numbers (number, exchange, second_stage) VALUES ('430501', 'berlin', 'local')`)
	for dialled, want := range map[number.Text]string{
		"300":  "dial level2:430300 via 202, then 201",
		"200":  "dial level2:430200 via reception and 202",
		"112":  "dial the emergency number e164:112 via carrier-a",
		"500":  "start the service conference",
		"501":  "give a second dial tone",
		"*280": "reject, cause 21: only a phone of class staff may turn the switch sales-night",
		"9":    "reject, cause 1: 9 matches no rule of dial plan de",
	} {
		d := routing.Route(p, routing.Call{Exchange: "berlin", From: "lobby", Dialled: dialled, Explain: true})
		if text := callfmt.Explanation(d); !strings.HasPrefix(text, "identify  ") || !strings.HasSuffix(text, "\ndecision  "+want+"\n") {
			t.Errorf("%s: got\n%swant %s", dialled, text, want)
		}
	}
}

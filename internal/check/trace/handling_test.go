package trace_test

import (
	"strings"
	"testing"

	"pinx/internal/check/trace"
	"pinx/routing"
	"pinx/test/plantest"
)

// bare takes the example's own call handling away, so that each test has only its own rows.
const bare = `DELETE FROM forwards; DELETE FROM members;`

func TestForwardsAreFollowedAcrossTies(t *testing.T) {
	p := plantest.Example(t, bare+`INSERT INTO switches (name, exchange) VALUES ('away', 'london');
		INSERT INTO forwards (number, reason, target, switch) VALUES
			('420201', 'always', '4891201', 'away'), ('420201', 'busy', '430202', NULL), ('430202', 'unanswered', 'service:leave-message', NULL),
			('12001', 'always', '430204', NULL), ('430204', 'always', '12001', NULL)`)
	for _, c := range []struct {
		call routing.Call
		end  trace.Ending
		want string
	}{
		{routing.Call{Dialled: "720201"}, trace.Answered, "berlin -> london: dial level2:420201 via 201"},
		{routing.Call{Dialled: "720201", Switches: "away"}, trace.Answered, "berlin -> london -> berlin -> munich: dial level2:4891201 via 201"},
		{routing.Call{Dialled: "720201", Outcome: routing.Busy}, trace.Answered, "berlin -> london -> berlin: dial level2:430202 via 202"},
		{routing.Call{Dialled: "720201", Outcome: routing.NoAnswer}, trace.Refused, "berlin -> london: reject, cause 19"},
		{routing.Call{Dialled: "720201", Switches: "away", Outcome: routing.Busy}, trace.Refused, "berlin -> london -> berlin -> munich: reject, cause 17"},
		{routing.Call{Dialled: "202", Outcome: routing.Unreachable}, trace.Answered, "berlin: start the service leave-message 202"},
		{routing.Call{Dialled: "204"}, trace.Looped, "berlin -> london -> newyork: reject, cause 25"},
	} {
		c.call.Exchange, c.call.From = "berlin", "201"
		if path := trace.Follow(p, c.call); path.End != c.end || !strings.HasPrefix(path.String(), c.want) {
			t.Errorf("%+v\n got %s: %s\nwant %s: %s", c.call, path.End, path, c.end, c.want)
		}
	}
}

func TestEveryMemberOfAGroupIsFollowed(t *testing.T) {
	const group = bare + `INSERT INTO members (number, member) VALUES ('430202', '12001');
		INSERT INTO forwards (number, target) VALUES ('12001', 'service:leave-message');`
	for statements, want := range map[string]string{
		group: "berlin/202 as 202, newyork/2001 as 812001",
		group + `INSERT INTO members (number, member) VALUES ('430202', '+447700900123')`: "berlin/202 as 202, london/carrier as 202, newyork/2001 as 202",
	} {
		p := plantest.Example(t, statements)
		path := trace.Follow(p, routing.Call{Exchange: "berlin", From: "201", Dialled: "202"})
		var ends []string
		for hop, leg := range path.Ends() {
			told := path.Told(p, hop, &routing.Answer{Via: leg.Via})
			ends = append(ends, hop.Call.Exchange+"/"+leg.Via+" as "+told.Number.String())
		}
		if got := strings.Join(ends, ", "); got != want {
			t.Errorf("got  %s\nwant %s\n%s", got, want, path.Explanation())
		}
	}
}

package freeswitch_test

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pinx/internal/pbx"
)

// handling gives Berlin feature codes, a parallel ring group 301, and a phone that takes one call.
const handling = `
	INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('de', '*51', '', 'dnd'), ('de', '*52', '.', 'forward');
	INSERT INTO numbers (number, exchange, hunt) VALUES ('430301', 'berlin', 'parallel');
	INSERT INTO assignments (number, access) VALUES ('430301', 'ber-202'), ('430301', 'ber-204');
	UPDATE accesses SET max_calls = 1 WHERE name = 'ber-204';`

const current = "pinx_release: 2"

func TestSettings(t *testing.T) {
	responder := berlin(t, handling)
	for name, tt := range map[string]struct {
		input string
		want  []string
	}{
		"is stored": {question("201", "*51", current) + evaluated("") + evaluated("+OK"),
			[]string{"db(select/pinx-dnd/201)", "db(insert/pinx-dnd/201/on)", "pinx_action=set~", "pinx_set=true"}},
		"is cleared": {question("201", "*51", current) + evaluated("on") + evaluated("+OK"),
			[]string{"db(delete/pinx-dnd/201)", "pinx_set=false"}},
		"is refused without mod_db": {question("201", "*51", current) + evaluated("") + evaluated(""),
			[]string{"pinx_action=reject~pinx_cause=69~", "!pinx_set="}},
		"is not stored for an old dialplan": {question("201", "*51") + evaluated(""), []string{"pinx_cause=79~", "!insert"}},
		"holds":                             {question("201", "202", current) + evaluated("", "on"), []string{"pinx_cause=17~"}},
		"cannot be read":                    {question("201", "202", current) + evaluated("a", "b", "c"), []string{"]user/202"}},
		"delays no emergency call":          {question("201", "112", current) + evaluated(""), []string{"pinx_alert=true", "${bgapi(db insert/pinx-callback/+"}},
	} {
		t.Run(name, func(t *testing.T) {
			out, err := serve(responder, tt.input)
			must(t, err)
			holds(t, out, tt.want...)
		})
	}
}

func TestPlainCallCostsNoFurtherQuestion(t *testing.T) {
	out, err := serve(berlin(t, ""), question("201", "202", current))
	if err != nil || strings.Count(out, "sendmsg") != 1 {
		t.Errorf("got %q and %v, want one command", out, err)
	}
}

func TestDevices(t *testing.T) {
	const desk, mobile = "sofia/pinx/sip:desk@192.0.2.1:5060", "sofia/pinx/sip:m-1@[2001:db8::1]:5061;transport=tls"
	responder := berlin(t, strings.Replace(handling, "INSERT INTO dial_rules", "--", 1))
	for name, tt := range map[string]struct {
		digits   string
		contacts []string
		want     []string
	}{
		"one each":           {"301", []string{desk, "error/user_not_registered"}, []string{"]user/202,", "]user/204", "!sofia/"}},
		"two":                {"301", []string{desk + "," + mobile, desk}, []string{"]" + desk + ",", "]" + mobile + ",", "!user/202"}},
		"a limit in a group": {"301", []string{mobile, desk}, []string{"]user/202,", "]" + desk, "!user/204"}},
		"two are one call": {"204", []string{desk + "," + mobile},
			[]string{"=uuid_limit_release asker-", "=limit hash pinx 204 1 !USER_BUSY,presence_id="}},
		"a device's own syntax": {"301", []string{desk + ",sofia/pinx/sip:${status()}@h,sofia/gateway/carrier-a/0900,sofia/pinx/sip:a~b=c@h", desk},
			[]string{"]" + desk + ",", "!status", "!0900", "!a~b"}},
	} {
		t.Run(name, func(t *testing.T) {
			holds(t, decide(t, responder, question("201", tt.digits, current)+evaluated(tt.contacts...))["pinx_dial_1"], tt.want...)
		})
	}
}

// The dialplan reads a status with no router at hand, so it has a copy of the table.
func TestDialplanHasTheTableOfCauses(t *testing.T) {
	dialplan, err := os.ReadFile("../../../dialplan-examples/freeswitch/pinx.xml")
	must(t, err)
	table := map[string]string{}
	for _, row := range regexp.MustCompile(` (\d(?:\d\d|xx)):(\d+)`).FindAllStringSubmatch(string(dialplan), -1) {
		table[row[1]] = row[2]
	}
	for status := 400; status < 700; status++ {
		text := strconv.Itoa(status)
		got, listed := table[text]
		if !listed {
			got = table[text[:1]+"xx"]
		}
		if want := strconv.Itoa(int(pbx.CauseOf(status))); got != want {
			t.Errorf("pinx.xml reads %d as cause %q, want %s", status, got, want)
		}
	}
}

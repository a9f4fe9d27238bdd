package console_test

import (
	"context"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"pinx/internal/cli"
	"pinx/internal/console"
	"pinx/internal/edit"
	"pinx/store"
)

// patience is how long a test waits for what takes a moment on an idle machine.
const patience = 2 * time.Minute

// site is a running console.
type site struct {
	testing.TB
	url, path string
	stop      func()
}

// serve starts a console on a new plan.
func serve(tb testing.TB, statements string, guard console.Guard) *site {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "plan.db")
	if err := store.Create(tb.Context(), path, statements); err != nil {
		tb.Fatal(err)
	}
	return serveFile(tb, path, guard)
}

func serveFile(tb testing.TB, path string, guard console.Guard) *site {
	tb.Helper()
	source, err := console.Open(tb.Context(), cli.PlanFile(path), io.Discard)
	if err != nil {
		tb.Fatal(err)
	}
	l, err := guard.Listen("127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	ctx, cancel := context.WithCancel(tb.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := console.Serve(ctx, l, source, guard); err != nil {
			tb.Error(err)
		}
	}()
	s := &site{tb, "http://" + l.Addr().String(), path, func() { cancel(); <-done }}
	tb.Cleanup(s.stop)
	return s
}

// example serves the example network after some changes.
func example(tb testing.TB, changes string) *site {
	tb.Helper()
	return serve(tb, store.ExampleSQL+changes, console.Guard{})
}

// reply is a response, read to its end.
type reply struct {
	testing.TB
	target string
	status int
	header http.Header
	body   string
}

// send takes headers as "Name: value".
func (s *site) send(method, target, body string, headers ...string) reply {
	s.Helper()
	request, err := http.NewRequestWithContext(s.Context(), method, s.url+target, strings.NewReader(body))
	if err != nil {
		s.Fatal(err)
	}
	for _, h := range headers {
		if name, value, _ := strings.Cut(h, ": "); name == "Host" {
			request.Host = value
		} else {
			request.Header.Set(name, value)
		}
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		s.Fatal(err)
	}
	return reply{s.TB, target, response.StatusCode, response.Header, string(content)}
}

func (s *site) get(target string, headers ...string) reply {
	s.Helper()
	return s.send(http.MethodGet, target, "", headers...)
}

// page gets a page that must be there.
func (s *site) page(target string) reply {
	s.Helper()
	return s.get(target).is(http.StatusOK)
}

// eventually gets a page until it says something.
func (s *site) eventually(target, phrase string) reply {
	s.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		if r := s.page(target); strings.Contains(r.text(), phrase) || time.Now().After(deadline) {
			return r.says(phrase)
		}
	}
}

// edit commits some SQL, whether or not the plan then compiles.
func (s *site) edit(statements string) {
	s.Helper()
	tx, err := store.Edit(s.Context(), s.path)
	if err != nil {
		s.Fatal(err)
	}
	defer tx.Close()
	if _, err := tx.Conn().ExecContext(s.Context(), statements+"; COMMIT"); err != nil {
		s.Fatal(err)
	}
}

// apply makes an edit as planctl does, and waits until the console has it. It returns the address of the edit's page.
func (s *site) apply(statements string) string {
	s.Helper()
	r, err := edit.Apply(s.Context(), s.path, "change.sql", statements, edit.Options{Now: time.Now()})
	if err != nil || r.Status != edit.Committed {
		s.Fatal(r, err)
	}
	s.eventually("/v1/status", fmt.Sprintf(`"revision":%d,`, r.Revision))
	return fmt.Sprint("/edit?revision=", r.Revision)
}

var (
	inlineTag = regexp.MustCompile(`</?(a|b|span|code|strong)\b[^>]*>`)
	anyTag    = regexp.MustCompile(`<[^>]*>`)
)

// text returns the words of a page as a reader sees them, or a body of any other sort as it is.
func (r reply) text() string {
	if !strings.HasPrefix(r.header.Get("Content-Type"), "text/html") {
		return r.body
	}
	words := anyTag.ReplaceAllString(inlineTag.ReplaceAllString(r.body, ""), " ")
	return strings.Join(strings.Fields(html.UnescapeString(words)), " ")
}

func (r reply) is(status int) reply {
	r.Helper()
	if r.status != status {
		r.Errorf("%.100s: status %d, want %d: %.500s", r.target, r.status, status, r.text())
	}
	return r
}

func (r reply) says(phrases ...string) reply {
	r.Helper()
	text := r.text()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			r.Errorf("%.100s does not say %q:\n%.4000s", r.target, phrase, text)
		}
	}
	return r
}

func (r reply) omits(phrases ...string) reply {
	r.Helper()
	text := r.text()
	for _, phrase := range phrases {
		if strings.Contains(text, phrase) {
			r.Errorf("%.100s says %q:\n%.4000s", r.target, phrase, text)
		}
	}
	return r
}

// find returns what a pattern's one group matches in the markup, each time that it does.
func (r reply) find(pattern string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(r.body, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}

// next returns the address of the following page, or "".
func (r reply) next() string { return strings.Join(r.find(`href="([^"]*)" rel="next"`), "") }

// pages holds one address of each sort of page that the example has.
var pages = []string{
	"/", "/?exchange=munich&from=201&dialled=812001", "/directory", "/number?n=level2:430300", "/regions",
	"/routes?prefix=49", "/findings", "/guide", "/number?n=level2:430350", "/trunks", "/rules", "/classes", "/history", "/edit?revision=1",
}

func TestEveryLinkLeadsToAPage(t *testing.T) {
	s := example(t, "")
	s.eventually("/findings", "0 errors")
	seen := map[string]bool{}
	for _, page := range pages {
		for _, target := range s.page(page).find(`(?:href|src|action)="([^"#][^"]*)"`) {
			if !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") {
				t.Errorf("%s refers to %s, which is not the console's", page, target)
			} else if !seen[target] {
				seen[target] = true
				s.page(target)
			}
		}
	}
	if len(seen) < 30 {
		t.Errorf("found only the links %v", seen)
	}
}

func TestEmptyPlan(t *testing.T) {
	s := serve(t, "", console.Guard{})
	for page, phrase := range map[string]string{
		"/": "no site yet", "/guide": "no site yet", "/directory": "0 numbers", "/regions": "no regions", "/routes": "There are none",
		"/trunks": "0 trunks", "/rules": "no site yet", "/classes": "no site yet", "/history": "The history starts here",
	} {
		s.page(page).says(phrase)
	}
	s.edit(`INSERT INTO exchanges (name, country) VALUES ('hq', 'FR')`)
	s.eventually("/guide", "hq has no phones")
	s.page("/?dialled=112").says("Refused at hq")
	s.page("/rules").says("hq has no dial rules")
	s.page("/classes").says("hq has no phones")
}

func TestNetworksWithNoRegions(t *testing.T) {
	for own, rule := range map[string]string{
		"+12125550101": `('us', '', '1XX', '+12125550', 'public')`,
		"101":          `('us', '', '1XX', '', 'local')`,
	} {
		s := serve(t, `
			INSERT INTO dial_plans VALUES ('us');
			INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means) VALUES ('us', '9', 'X.', '', 'public'), `+rule+`;
			INSERT INTO exchanges (name, country, area_code, dial_plan) VALUES ('hq', 'US', '212', 'us');
			INSERT INTO numbers (number, exchange, name) VALUES ('`+own+`', 'hq', 'Desk'), ('nsap:39276f01', 'hq', 'Host');
			INSERT INTO accesses (name, exchange) VALUES ('desk', 'hq');
			INSERT INTO assignments (number, access) VALUES ('`+own+`', 'desk');
			INSERT INTO trunks (name, exchange) VALUES ('carrier', 'hq');
			INSERT INTO routes (trunk, plan) VALUES ('carrier', 'e164'), ('carrier', 'emergency');`, console.Guard{})
		s.page("/?dialled=101").says("Rings Desk at hq")
		s.page("/guide").says("911", "their extension such as 101 for Desk", "A local number 9, then the number such as 95550123")
		s.page("/directory?q=101").says("1 number", "Desk")
		s.page("/number?n="+url.QueryEscape(own)).says("hq 101", "A call to Desk 101", "This rings for 120 seconds")
		s.page("/classes").says("no class 1 phone", "Emergency 911 Allowed", "+44 1632 960123 Allowed")
		s.page("/number?n=nsap:39276f01").says("nsap:39276f01", "cannot be dialled")
	}
}

func TestEditsShowAndABrokenPlanDoesNot(t *testing.T) {
	s := example(t, "")
	s.edit(`UPDATE numbers SET name = 'Post room' WHERE number = '430401'`)
	s.eventually("/directory", "Post room").says("Revision 2")

	s.edit(`UPDATE exchanges SET country = 'XX' WHERE name = 'munich'`)
	s.eventually("/directory", "cannot be used").says("last good plan, revision 2", `exchanges (name = 'munich')`, "Post room")
	s.get("/v1/status").says(`"revision":2`, `"refusal":`)

	s.edit(`UPDATE exchanges SET country = 'DE' WHERE name = 'munich'`)
	s.eventually("/directory", "Revision 4").omits("cannot be used")
}

func TestBuiltInExampleHasEveryPage(t *testing.T) {
	s := serveFile(t, "", console.Guard{})
	for _, page := range pages[:len(pages)-1] {
		s.page(page).omits("cannot be read")
	}
	s.page("/history").says("has no history")
	s.get("/edit?revision=1").is(http.StatusNotFound)
}

func TestMissingPlanIsAnError(t *testing.T) {
	if _, err := console.Open(t.Context(), cli.PlanFile(filepath.Join(t.TempDir(), "gone.db")), io.Discard); err == nil {
		t.Error("a console was opened on a file that is not there")
	}
}

package console_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"pinx/internal/console"
	"pinx/store"
)

func TestListeningBeyondLoopbackNeedsAToken(t *testing.T) {
	for address, guard := range map[string]console.Guard{
		"0.0.0.0:0": {}, ":0": {}, "[::]:0": {}, "127.0.0.1:0": {Hosts: []string{"pbx.example.org"}},
	} {
		l, err := guard.Listen(address)
		if err == nil {
			l.Close()
		}
		if err == nil || !strings.Contains(err.Error(), "needs --token") {
			t.Errorf("%s with %+v: got %v, want to be asked for a token", address, guard, err)
		}
	}
}

func TestHostHeader(t *testing.T) {
	open := example(t, "")
	guarded := serve(t, store.ExampleSQL, console.Guard{Token: "sesame", Hosts: []string{"PBX.example.org"}})
	const yes, no = http.StatusOK, http.StatusForbidden
	for host, want := range map[string][2]int{
		"localhost:8080":              {yes, yes},
		"LocalHost.":                  {yes, yes},
		"[::1]:8080":                  {yes, yes},
		"192.0.2.7:8080":              {no, yes},
		"pbx.example.org:8080":        {no, yes},
		"example.org":                 {no, no},
		"localhost.example.org":       {no, no},
		"127.0.0.1.example.org":       {no, no},
		"pbx.example.org.example.com": {no, no},
	} {
		for i, s := range []*site{open, guarded} {
			for _, target := range []string{"/directory", "/v1/status", "/healthz"} {
				if r := s.get(target, "Host: "+host, "Authorization: Bearer sesame"); r.status != want[i] {
					t.Errorf("%s%s, with a token %t: status %d, want %d", host, target, s == guarded, r.status, want[i])
				}
			}
		}
	}
}

func TestToken(t *testing.T) {
	s := serve(t, store.ExampleSQL, console.Guard{Token: "sesame"})
	basic := func(pair string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(pair)) }
	const yes, no = http.StatusOK, http.StatusUnauthorized
	for credentials, want := range map[string]int{
		"Bearer sesame": yes, "bearer sesame": yes, basic("anyone:sesame"): yes, basic(":sesame"): yes,
		"": no, "Bearer": no, "Bearer sesam": no, "Bearer sesame2": no, "sesame": no, basic("sesame:"): no,
	} {
		header := "Authorization: " + credentials
		for _, page := range append(pages, "/v1/status", "/static/console.css") {
			s.get(page, header).is(want)
		}
		s.send(http.MethodPost, "/v1/route", `{"exchange": "berlin", "from": "201", "dialled": "202"}`, header).is(want)
	}
	if r := s.get("/directory").omits("Reception"); !strings.HasPrefix(r.header.Get("WWW-Authenticate"), "Basic ") {
		t.Errorf("a browser is not told to ask for the token: %v", r.header)
	}
	s.page("/healthz").says("ok")
}

func TestNothingCanBeWritten(t *testing.T) {
	s := example(t, "")
	for _, page := range pages {
		for _, method := range []string{http.MethodPost, http.MethodPut, http.MethodDelete} {
			s.send(method, page, "").is(http.StatusMethodNotAllowed)
		}
	}
	s.get("/templates/frame.html").is(http.StatusNotFound)
}

func TestTextStaysText(t *testing.T) {
	const markup = `"'><i>&amp;`
	name := "'" + strings.ReplaceAll(markup, "'", "''") + "'"
	s := example(t, "")
	s.edit(`UPDATE numbers SET name = ` + name + `; UPDATE regions SET name = ` + name + ` WHERE name = 'europe';
		UPDATE classes SET name = ` + name + ` WHERE name = 'staff'; UPDATE exchanges SET name = ` + name + ` WHERE name = 'london';
		UPDATE routes SET name = ` + name + `; UPDATE accesses SET class = NULL WHERE name = 'lon-201'`)
	s.eventually("/findings", markup)
	shown := []string{"/?exchange=" + url.QueryEscape(markup) + "&dialled=201", "/directory?q=", "/number?n=", "/guide?exchange=", "/routes?prefix=",
		"/routes?name=", "/routes?trunk=", "/classes?dialled=", "/history?limit=1",
	}
	for _, field := range strings.Fields("from dialled caller presentation second_stage forwarded_by answered_by connected state switch outcome") {
		shown = append(shown, "/?"+field+"="+url.QueryEscape(markup)+"&dialled=202&")
	}
	for _, page := range append(shown, pages...) {
		if strings.HasSuffix(page, "=") {
			page += url.QueryEscape(markup)
		}
		r := s.get(page)
		if strings.Contains(r.body, "<i>") || !strings.Contains(r.body, "&lt;i&gt;&amp;amp;") && page != "/edit?revision=1" {
			t.Errorf("%s does not hold the text, escaped:\n%s", page, r.body)
		}
		if policy := r.header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s has the policy %q", page, policy)
		}
	}
}

func TestBadRequestsSayWhy(t *testing.T) {
	s := example(t, "")
	for target, reason := range map[string]string{
		"/?dialled=" + strings.Repeat("1", 513):         `"dialled" is longer than 512 bytes`,
		"/?dialled=202&at=noon":                         `"noon" is no time`,
		"/?dialled=202&seed=-1":                         "the seed must be a whole number",
		"/?dialled=202&outcome=maybe":                   "is no outcome",
		"/?dialled=202&state=dnd":                       "is no setting",
		"/?switch=a&switch=" + strings.Repeat("a", 513): "longer than 512 bytes",
		"/history?limit=401":                            "from 1 to 400",
		"/edit?revision=last":                           "whole number from 1 on",
		"/edit?revision=99":                             "no revision 99",
		"/routes?prefix=030":                            "choose the site",
		"/?dialled=202&presentation=secret":             `presentation "secret"`,
		"/directory?page=0":                             "whole number from 1 on",
		"/routes?prefix=4x":                             "'x' is no digit",
		"/routes?plan=telex":                            "one of [e164 ",
	} {
		s.get(target).is(http.StatusBadRequest).says(reason)
	}
	s.get("/routes?prefix=4x").says("Look up")
	for _, target := range []string{
		"/?exchange=paris", "/guide?exchange=paris", "/routes?exchange=paris", "/directory?exchange=paris", "/number?n=paris",
		"/trunks?exchange=paris", "/rules?exchange=paris", "/classes?exchange=paris", "/routes?trunk=paris", "/?dialled=202&switch=paris",
	} {
		s.get(target).is(http.StatusNotFound).says("the plan has no", `"paris"`)
	}
	s.get("/", "X-Padding: "+strings.Repeat("x", 32<<10)).is(http.StatusRequestHeaderFieldsTooLarge)
}

package routertest

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Patience is how long a test waits for what takes a moment on an idle machine.
const Patience = 90 * time.Second

// Await fails the test unless a condition comes to hold, which it shows by returning nil.
func Await(t testing.TB, condition func() error) {
	t.Helper()
	deadline := time.Now().Add(Patience)
	for err := condition(); err != nil; err = condition() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting: %v", err)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// Must fails the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Contains returns an error unless a text holds all the parts.
func Contains(text string, parts ...string) error {
	for _, part := range parts {
		if !strings.Contains(text, part) {
			return fmt.Errorf("want %q in:\n%s", part, text)
		}
	}
	return nil
}

// Log is a writer that keeps the start of a router's log. It is safe for any number of goroutines.
type Log struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *Log) Write(b []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.text.Len() < 1<<20 {
		l.text.Write(b)
	}
	return len(b), nil
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Line waits for a line that holds all the parts, and returns it.
func (l *Log) Line(t testing.TB, parts ...string) (found string) {
	t.Helper()
	Await(t, func() error {
		for found = range strings.Lines(l.String()) {
			if strings.HasSuffix(found, "\n") && Contains(found, parts...) == nil {
				return nil
			}
		}
		return fmt.Errorf("no line with %q in:\n%.8000s", parts, l)
	})
	return found
}

// Router is a running router, as seen from outside.
type Router struct {
	PBX          PBX `json:"-"`
	Log          Log
	Listen, HTTP string
}

// AwaitListening learns the router's addresses from its log.
func (r *Router) AwaitListening(t testing.TB) {
	t.Helper()
	Must(t, json.Unmarshal([]byte(r.Log.Line(t, `"message":"listening"`)), r))
}

// AwaitAnswer waits until the router's answer for a call from 201, holds a text.
func (r *Router) AwaitAnswer(t testing.TB, dialled, want string) {
	t.Helper()
	Await(t, func() error { return Contains(r.Answer(t, dialled), want) })
}

// Answer returns the router's answer for a call from 201.
func (r *Router) Answer(t testing.TB, dialled string) string {
	t.Helper()
	answer, err := r.PBX.AskAt(r.Listen, "201", dialled)
	Must(t, err)
	return answer
}

// Get returns the status and body of a page, with a space between.
func (r *Router) Get(t testing.TB, path string) string {
	t.Helper()
	client := http.Client{Timeout: Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + r.HTTP + path)
	Must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	Must(t, err)
	return fmt.Sprintf("%d %s", response.StatusCode, body)
}

// AwaitPage waits until a page holds all the parts.
func (r *Router) AwaitPage(t testing.TB, path string, parts ...string) {
	t.Helper()
	Await(t, func() error { return Contains(r.Get(t, path), parts...) })
}

// Metric returns the value of a series.
func (r *Router) Metric(t testing.TB, series string) float64 {
	t.Helper()
	_, rest, _ := strings.Cut(r.Get(t, "/metrics"), "\n"+series+" ")
	text, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatalf("/metrics has no %s", series)
	}
	return value
}

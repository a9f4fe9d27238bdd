package phones_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/test/sipua"
)

// dials makes a call. The phone completes the digits with its account's domain and transport.
func (p *phone) dials(t *testing.T, digits string) {
	t.Helper()
	p.do(t, "dial", strings.ReplaceAll(digits, "#", "%23"))
}

// rings waits for a call, and checks the caller ID on the display.
func (p *phone) rings(t *testing.T, caller string) event {
	t.Helper()
	e := p.await(t, "CALL_INCOMING")
	if got := (sipua.Address{URI: e.PeerURI}).Number(); got != caller {
		t.Errorf("%s shows the caller %s, want %s", p.Name, got, caller)
	}
	return e
}

func (p *phone) answers(t *testing.T) {
	t.Helper()
	p.do(t, "accept", "")
	p.isConnected(t)
}

func (p *phone) isConnected(t *testing.T) {
	t.Helper()
	p.await(t, "CALL_ESTABLISHED")
}

// isReleased waits until the call has ended, and returns the phone's word for why.
func (p *phone) isReleased(t *testing.T) string {
	t.Helper()
	return p.await(t, "CALL_CLOSED").Param
}

// hangsUp ends a call, or rejects one that rings as busy.
func (p *phone) hangsUp(t *testing.T) {
	t.Helper()
	p.do(t, "hangup", "")
	p.isReleased(t)
}

// sets dials a feature code, which is answered and then ended.
func (p *phone) sets(t *testing.T, code string) {
	t.Helper()
	p.dials(t, code)
	p.isConnected(t)
	p.isReleased(t)
}

// talk proves that each of two phones hears the other's tone from now on.
func talk(t *testing.T, a, b *phone) {
	t.Helper()
	beforeA, beforeB := a.recordings(t), b.recordings(t)
	a.hears(t, b, beforeA)
	b.hears(t, a, beforeB)
}

func (p *phone) hears(t *testing.T, other *phone, before map[string][]byte) {
	t.Helper()
	p.until(t, "hears "+other.Name, func() bool {
		for name, samples := range p.recordings(t) {
			if holds(samples[min(len(before[name]), len(samples))&^1:], other.Pitch) {
				return true
			}
		}
		return false
	})
}

// recordings returns all that the phone has received and decoded, by the file that baresip keeps it in.
func (p *phone) recordings(t *testing.T) map[string][]byte {
	t.Helper()
	heard := map[string][]byte{}
	for _, name := range p.recordingFiles(t) {
		samples, err := os.ReadFile(name)
		must(t, err)
		heard[name] = samples
	}
	return heard
}

func (p *phone) recordingFiles(t *testing.T) []string {
	t.Helper()
	names, err := filepath.Glob(filepath.Join(p.dir, "dump-*-dec.wav"))
	must(t, err)
	return names
}

// reset ends whatever call the phone has, and fails the test if it rang and no step expected that.
func (p *phone) reset(t *testing.T) {
	t.Helper()
	if e, rang := p.take("CALL_INCOMING"); rang {
		t.Errorf("%s got a call from %s that it should not have", p.Name, e.PeerURI)
	}
	p.until(t, "is idle", func() bool {
		p.do(t, "hangup", "")
		return strings.Contains(p.do(t, "listcalls", ""), "(0)")
	})
	for _, name := range p.recordingFiles(t) {
		must(t, os.Remove(name))
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.events = nil
}

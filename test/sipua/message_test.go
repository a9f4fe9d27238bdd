package sipua_test

import (
	"slices"
	"testing"

	"pinx/test/sipua"
)

// The call tests see a leak only if these readers do.

func TestMessage(t *testing.T) {
	const datagram = "SIP/2.0 486 Busy Here\r\nCSeq: 2 INVITE\r\nprivacy : id\r\nPrivacy: user\r\n" +
		"Reason: SIP;cause=486\r\nReason: Q.850;cause=17;text=\"busy\"\r\n\r\nv=0\r\n"
	m, err := sipua.Parse(datagram)
	if err != nil {
		t.Fatal(err)
	}
	if n, method := m.CSeq(); m.Status != 486 || n != 2 || method != "INVITE" || m.Cause() != 17 {
		t.Errorf("got status %d, CSeq %d %s and cause %d", m.Status, n, method, m.Cause())
	}
	if got := m.Values("Privacy"); !slices.Equal(got, []string{"id", "user"}) {
		t.Errorf("got Privacy %q, want both headers", got)
	}
	if m.String() != datagram {
		t.Errorf("got %q, want the datagram", m)
	}
	for _, bad := range []string{"", "\r\n\r\n", "SIP/2.0 ok OK\r\n\r\n", "INVITE sip:a SIP/2.0\r\n"} {
		if _, err := sipua.Parse(bad); err == nil {
			t.Errorf("%q was taken for a message", bad)
		}
	}
}

func TestAddress(t *testing.T) {
	for header, want := range map[string][3]string{
		`"A \"<b>\"" <sip:%2B49;isub=1@h;user=phone>;tag=1`: {`A "<b>"`, "+49;isub=1", "+49"},
		"Pat <tel:201>":     {"Pat", "201", "201"},
		"sip:201@h;tag=202": {"", "201", "201"},
		"<sip:192.0.2.1>":   {"", "", ""},
	} {
		a := sipua.ParseAddress(header)
		if got := [3]string{a.Name, a.User(), a.Number()}; got != want {
			t.Errorf("%s: got %q, want %q", header, got, want)
		}
	}
}

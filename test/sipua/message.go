// Package sipua is a scripted SIP user agent for tests: a phone or a carrier that sends exactly
// the headers it is given, however wrong, and records every message.
//
// It speaks UDP to one PBX over a network that loses nothing, so it never retransmits.
package sipua

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Message is a SIP request or response (RFC 3261 7).
type Message struct {
	Method string // of a request
	URI    string // of a request
	Status int    // of a response
	Reason string // of a response

	Headers []string // whole lines, such as "Privacy: id"
	Body    string

	Sent bool // by the agent, not to it
	At   time.Time
}

// Parse reads one datagram.
func Parse(datagram string) (*Message, error) {
	head, body, ok := strings.Cut(datagram, "\r\n\r\n")
	lines := strings.Split(head, "\r\n")
	start := strings.SplitN(lines[0], " ", 3)
	if !ok || len(start) != 3 {
		return nil, errors.New("not a SIP message")
	}
	m := &Message{Headers: lines[1:], Body: body}
	if start[0] != "SIP/2.0" {
		m.Method, m.URI = start[0], strings.TrimSuffix(start[1]+" "+start[2], " SIP/2.0")
		return m, nil
	}
	status, err := strconv.Atoi(start[1])
	if err != nil {
		return nil, fmt.Errorf("status of %q: %w", lines[0], err)
	}
	m.Status, m.Reason = status, start[2]
	return m, nil
}

// StartLine returns the request line or status line.
func (m *Message) StartLine() string {
	if m.Method != "" {
		return m.Method + " " + m.URI + " SIP/2.0"
	}
	return fmt.Sprintf("SIP/2.0 %d %s", m.Status, m.Reason)
}

// String returns the message as it is on the wire.
func (m *Message) String() string {
	return m.StartLine() + "\r\n" + strings.Join(m.Headers, "\r\n") + "\r\n\r\n" + m.Body
}

// Values returns the value of each header with that name.
func (m *Message) Values(name string) []string {
	var values []string
	for _, line := range m.Headers {
		if n, value, _ := strings.Cut(line, ":"); strings.EqualFold(strings.TrimSpace(n), name) {
			values = append(values, strings.TrimSpace(value))
		}
	}
	return values
}

// Header returns the value of the first header with that name, or "".
func (m *Message) Header(name string) string {
	if values := m.Values(name); len(values) > 0 {
		return values[0]
	}
	return ""
}

// Address returns the first header with that name as an address.
func (m *Message) Address(name string) Address { return ParseAddress(m.Header(name)) }

// CSeq returns the sequence number and the method that the message belongs to.
func (m *Message) CSeq() (int, string) {
	digits, method, _ := strings.Cut(m.Header("CSeq"), " ")
	n, _ := strconv.Atoi(digits) // 0 matches no request
	return n, method
}

// Cause returns the Q.850 cause in the Reason header (RFC 3326), or 0.
func (m *Message) Cause() int {
	for _, reason := range m.Values("Reason") {
		if strings.HasPrefix(reason, "Q.850") {
			cause, _ := strconv.Atoi(parameter(reason, "cause"))
			return cause
		}
	}
	return 0
}

// response builds the answer to request m (RFC 3261 8.2.6).
func (m *Message) response(status int, tag string, headers ...string) *Message {
	r := &Message{Status: status, Reason: "Scripted"}
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		for _, value := range m.Values(name) {
			if name == "To" && status > 100 && !strings.Contains(value, ";tag=") {
				value += ";tag=" + tag
			}
			r.Headers = append(r.Headers, name+": "+value)
		}
	}
	r.Headers = append(r.Headers, headers...)
	return r
}

// parameter returns the value of ;name= in s, or "".
func parameter(s, name string) string {
	for _, p := range strings.Split(s, ";")[1:] {
		if n, value, _ := strings.Cut(strings.TrimSpace(p), "="); strings.EqualFold(n, name) {
			return value
		}
	}
	return ""
}

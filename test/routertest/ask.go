// Package routertest stands around a router in tests: it asks as a PBX would, reads the log and the
// metrics, and edits the plan. Tests of what a real PBX makes of the answer use package rig.
package routertest

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

// AGIEnvironment is how Asterisk opens a session for a call from an endpoint.
func AGIEnvironment(from string) string {
	return "agi_network: yes\nagi_channel: PJSIP/" + from + "-00000001\nagi_type: PJSIP\n\n"
}

// AskAGI plays Asterisk's part in one question, and returns the commands that answer it.
func AskAGI(rw io.ReadWriter, from, dialled string) (string, error) {
	if _, err := io.WriteString(rw, AGIEnvironment(from)); err != nil {
		return "", err
	}
	return FinishAGI(rw, dialled)
}

// FinishAGI is the part of AskAGI that follows the environment.
func FinishAGI(rw io.ReadWriter, dialled string) (string, error) {
	channel := map[string]string{"${PINX_DIALLED}": dialled, "${PINX_RELEASE}": "2"}
	var answer string
	for r := bufio.NewReader(rw); ; {
		command, err := r.ReadString('\n')
		if err != nil {
			return answer, fmt.Errorf("no whole answer: %w", err)
		}
		reply := "200 result=1\n"
		if expression, ok := strings.CutPrefix(command, `GET FULL VARIABLE "`); ok {
			mark, _, _ := strings.Cut(expression, "$")
			values := strings.Split(strings.TrimSuffix(expression, "\"\n"), mark)
			for i, v := range values {
				values[i] = channel[v]
			}
			reply = "200 result=1 (" + strings.Join(values, mark) + ")\n"
		} else {
			answer += command
		}
		if _, err := io.WriteString(rw, reply); err != nil || strings.Contains(command, "PINX_NEXT)") {
			return answer, err
		}
	}
}

// AskESL plays FreeSWITCH's part in one question, and returns the commands that answer it.
func AskESL(rw io.ReadWriter, from, dialled string) (string, error) {
	if _, err := io.ReadFull(rw, make([]byte, len("connect\n\n"))); err != nil {
		return "", fmt.Errorf("no greeting: %w", err)
	}
	if _, err := fmt.Fprintf(rw, "Content-Type: command/reply\nControl: full\nUnique-ID: call-1\nvariable_pinx_release: 2\nvariable_pinx_endpoint: %s\nCaller-Destination-Number: %s\n\n", from, dialled); err != nil {
		return "", err
	}
	var answer, values string
	for r := bufio.NewReader(rw); ; {
		line, err := r.ReadString('\n')
		if errors.Is(err, io.EOF) && strings.HasSuffix(answer, "exit\n\n") {
			return answer, nil
		} else if err != nil {
			return answer, fmt.Errorf("no whole answer in %q: %w", answer, err)
		}
		answer += line
		// What the router reads stands between bars, and this PBX has nothing set.
		if strings.HasPrefix(line, "api eval ") || strings.Contains(line, " pinx_read |") {
			values = strings.Repeat("|", strings.Count(line, "|"))
		}
		if strings.HasPrefix(line, "api uuid_getvar ") {
			_, err = io.WriteString(rw, "Content-Type: command/reply\nReply-Text: +OK\n\n")
		}
		if err == nil && (strings.HasPrefix(line, "api eval ") || strings.HasPrefix(line, "api uuid_getvar ")) {
			_, err = fmt.Fprintf(rw, "Content-Type: api/response\nContent-Length: %d\n\n%s", len(values), values)
		}
		if err != nil {
			return answer, err
		}
	}
}

// A PBX names a router, and plays the other side of its protocol.
type PBX struct {
	Router string
	Ask    func(rw io.ReadWriter, from, dialled string) (string, error)
}

// The two PBXs.
var (
	Asterisk   = PBX{"agi-router", AskAGI}
	FreeSWITCH = PBX{"esl-router", AskESL}
)

// ForBoth runs a subtest for each PBX.
func ForBoth(t *testing.T, test func(*testing.T, PBX)) {
	for _, pbx := range []PBX{Asterisk, FreeSWITCH} {
		t.Run(pbx.Router, func(t *testing.T) { test(t, pbx) })
	}
}

// AskAt asks the router at an address, on a connection of its own.
func (pbx PBX) AskAt(address, from, dialled string) (string, error) {
	conn, err := net.DialTimeout("tcp", address, Patience)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(Patience)); err != nil {
		return "", err
	}
	answer, err := pbx.Ask(conn, from, dialled)
	if err != nil {
		return answer, err
	}
	// Once the router has hung up, a reset spares the kernel from remembering the connection.
	if _, err := io.Copy(io.Discard, conn); err != nil {
		return answer, err
	}
	return answer, conn.(*net.TCPConn).SetLinger(0)
}

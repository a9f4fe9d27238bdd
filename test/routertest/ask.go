// Package routertest stands around a router in tests: it asks as a PBX would, reads the log and the
// metrics, and edits the plan. Tests of what a real PBX makes of the answer use package rig.
package routertest

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"strings"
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
	var answer string
	for r := bufio.NewReader(rw); ; {
		command, err := r.ReadString('\n')
		if err != nil {
			return answer, fmt.Errorf("no whole answer: %w", err)
		}
		reply := "200 result=1\n"
		if expression, ok := strings.CutPrefix(command, `GET FULL VARIABLE "`); ok {
			mark := expression[:strings.Index(expression, "$")]
			values := strings.Split(strings.TrimSuffix(expression, "\"\n"), mark)
			for i, v := range values {
				if values[i] = ""; v == "${PINX_DIALLED}" {
					values[i] = dialled
				}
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

// An Asker plays one PBX's part in a question.
type Asker func(rw io.ReadWriter, from, dialled string) (string, error)

// At asks the router at an address, on a connection of its own.
func (ask Asker) At(address, from, dialled string) (string, error) {
	conn, err := net.DialTimeout("tcp", address, Patience)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(Patience)); err != nil {
		return "", err
	}
	answer, err := ask(conn, from, dialled)
	if err != nil {
		return answer, err
	}
	// Once the router has hung up, a reset spares the kernel from remembering the connection.
	if _, err := io.Copy(io.Discard, conn); err != nil {
		return answer, err
	}
	return answer, conn.(*net.TCPConn).SetLinger(0)
}

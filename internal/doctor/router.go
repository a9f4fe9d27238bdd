package doctor

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"pinx/internal/callfmt"
)

// routerPatience is longer than a dialplan's, so that a busy host gives no false alarm.
const routerPatience = 5 * time.Second

const maxReply = 64 << 10

// protocol is how a router is greeted, and how it begins its reply.
type protocol struct{ router, port, greeting, reply string }

var (
	agi = protocol{"agi-router", "4573", "agi_network: yes\nagi_channel: Doctor/planctl-1\n\n", "GET "}
	esl = protocol{"esl-router", "8084", "", "connect"}
)

// routers tries the addresses that the dialplan asks. A spare that answers makes the first one's
// silence no less of a fault: each call then waits for it.
func (e *exam) routers(p protocol, first, spare string) {
	for i, address := range []string{cmp.Or(first, "127.0.0.1:"+p.port), spare} {
		if address == "" || e.err != nil {
			continue
		}
		err := e.greet(p, address)
		if err == nil {
			continue
		}
		mend := fmt.Sprintf("start %s, and read its log; or correct the address in the dialplan's globals", p.router)
		if i == 0 {
			e.fail(Router, "", fmt.Sprintf("no router answers at %s (%v), so calls wait for the spare or the fallback", callfmt.Plain(address), err), mend)
		} else {
			e.warn(Router, "", fmt.Sprintf("the spare router does not answer at %s (%v)", callfmt.Plain(address), err), mend)
		}
	}
}

// greet leaves before there is any call to decide. An open port proves nothing: systemd keeps it
// open for a router that has stopped.
func (e *exam) greet(p protocol, address string) error {
	if program, _, _ := strings.Cut(address, ","); strings.HasPrefix(address, "/") { // classic AGI
		if info, err := os.Stat(program); err != nil || info.Mode()&0o111 == 0 {
			return errors.New("there is no such program")
		}
		return nil
	}
	if _, _, err := net.SplitHostPort(address); err != nil {
		address = net.JoinHostPort(address, p.port)
	}
	conn, err := (&net.Dialer{Timeout: routerPatience}).DialContext(e.ctx, "tcp", address)
	if err != nil {
		return errors.New("it takes no connection")
	}
	defer conn.Close()
	var reply string
	err = conn.SetDeadline(time.Now().Add(routerPatience))
	if err == nil {
		_, err = io.WriteString(conn, p.greeting)
	}
	if err == nil {
		// To leave any of it unread would reset the connection, which a router logs as a fault.
		reply, err = bufio.NewReaderSize(io.LimitReader(conn, maxReply), maxReply).ReadString('\n')
	}
	switch {
	case err != nil:
		return errors.New("it takes a connection, and says nothing")
	case !strings.HasPrefix(reply, p.reply):
		return fmt.Errorf("what answers is no %s", p.router)
	}
	return nil
}

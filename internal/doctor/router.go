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

// protocol is how a router is greeted, how it begins its reply, and what ends the talk without a
// fault in its log.
type protocol struct{ router, port, greeting, reply, parting string }

var (
	// This asks who has answered on a channel, and then says that the channel has hung up.
	agi = protocol{"agi-router", "4573", "agi_channel: Local/PJSIP~doctor@pinx-connected-00000001;2\n\n", "GET ", "200 result=0\n"}
	esl = protocol{"esl-router", "8084", "", "connect", ""}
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
	return p.talk(conn)
}

func (p protocol) talk(conn net.Conn) error {
	lines := bufio.NewScanner(io.LimitReader(conn, maxReply))
	_ = conn.SetDeadline(time.Now().Add(routerPatience)) // any failure of the connection shows as silence
	_, _ = io.WriteString(conn, p.greeting)
	switch {
	case !lines.Scan():
		return errors.New("it takes a connection, and says nothing")
	case !strings.HasPrefix(lines.Text(), p.reply):
		return fmt.Errorf("what answers is no %s", p.router)
	}
	for more := p.parting != ""; more; more = lines.Scan() {
		_, _ = io.WriteString(conn, p.parting)
	}
	return nil
}

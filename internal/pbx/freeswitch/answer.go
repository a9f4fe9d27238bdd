package freeswitch

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

const (
	watchedHeaders = "^^:Privacy:P-Asserted-Identity:P-Preferred-Identity:Remote-Party-ID"
	// maxHeard bounds the bytes of headers that are kept for one call.
	maxHeard = 64 << 10
)

// watch is the second question: what is the caller told of whoever answers?
//
// FreeSWITCH keeps an answer's Privacy header in no variable. It only fires an event, so the
// router has to be listening by then, and stays on the first question's connection. If it goes
// away, the call connects and shows nothing.
type watch struct {
	conn      *esl.Conn
	responder *pbx.Responder
	channel   *channel
	limit     time.Duration

	said  map[string]*sipheader.Headers // by the id of each leg
	heard int
}

// event is what the watch reads of one.
type event struct {
	name, id, endpoint       string
	accept                   string // set if the leg must press a key
	message, header, content string
}

func (e *event) field(name []byte) *string {
	switch string(name) {
	case "Event-Name":
		return &e.name
	case "Unique-ID":
		return &e.id
	case "variable_pinx_by": // the directory may overwrite pinx_endpoint
		return &e.endpoint
	case "variable_pinx_accept":
		return &e.accept
	case "SIP-Message":
		return &e.message
	case "Header-Name":
		return &e.header
	case "Header-Value":
		return &e.content
	}
	return nil
}

// subscribe asks for the events of the call and its legs, past the end of the stand-in.
func (w *watch) subscribe() {
	w.conn.Command("linger", strconv.Itoa(int(w.limit/time.Second)))
	w.conn.Command("filter Unique-ID", w.channel.standIn)
	w.conn.Command("filter variable_pinx_question", w.channel.id)
	w.conn.Command("event plain CHANNEL_ANSWER CHANNEL_HANGUP CUSTOM sofia::notify_watched_header")
}

// run reads events until a leg answers, or the call no longer waits for one.
func (w *watch) run() error {
	for {
		var e event
		err := w.conn.Event(e.field)
		if hasEnded(err) {
			return nil // the call has had its decision
		} else if err != nil {
			return fmt.Errorf("wait for the answer: %w", err)
		}
		switch {
		case e.id == w.channel.standIn && e.name != "CUSTOM":
			return nil
		case e.id == w.channel.standIn: // it was once a leg itself
		case e.name == "CHANNEL_ANSWER":
			err := w.settle(&e)
			if err != nil || e.accept == "" { // else another leg may yet take the call
				return err
			}
		case strings.HasPrefix(e.message, "SIP/2.0 200"):
			if w.heard += len(e.id) + len(e.content) + 1; w.heard > maxHeard {
				return fmt.Errorf("wait for the answer: its headers take more than %d bytes", maxHeard)
			}
			w.note(&e)
		}
	}
}

func (w *watch) note(e *event) {
	if w.said == nil {
		w.said = map[string]*sipheader.Headers{}
	}
	if w.said[e.id] == nil {
		w.said[e.id] = new(sipheader.Headers)
	}
	var values *string
	switch h := w.said[e.id]; strings.ToLower(e.header) {
	case "privacy":
		values = &h.Privacy
	case "p-asserted-identity":
		values = &h.Asserted
	case "p-preferred-identity":
		values = &h.Preferred
	case "remote-party-id":
		values = &h.RemoteParty
	default:
		return
	}
	*values = strings.TrimPrefix(*values+","+unambiguous(e.content), ",")
}

// settle gives the leg that has answered the variables that it waits for.
func (w *watch) settle(e *event) error {
	if !isID(e.id) {
		return fmt.Errorf("wait for the answer: %.40q is no channel's id", e.id)
	}
	callee := pbx.Party{Endpoint: e.endpoint}
	if h := w.said[e.id]; h != nil {
		callee.Headers = *h
	}
	connected := w.responder.Connected(&pbx.Answer{ID: w.channel.standIn, From: w.channel.from(), Callee: callee})

	// If the leg is transferred it becomes a caller, with what it has said here as its claim.
	claim := callee.Headers.Claim(sipheader.Dialect{Network: true})
	address, _ := claim.Address.Parse()
	b := esl.AppendEncoded([]byte("^^~pinx_claim="), cmp.Or(address.String(), "none"))
	if claim.Presentation == number.Restricted {
		b = append(b, "~pinx_presentation=restricted"...)
	}
	w.conn.Command("api uuid_setvar_multi", e.id, string(appendConnected(b, '~', connected)))
	if e.accept == "" {
		w.conn.Command("exit")
	}
	return w.conn.Flush()
}

// appendConnected appends, each behind the separator, the variables of a leg from which the
// dialplan makes the caller's 200 OK. The one that lets it go on comes last.
func appendConnected(b []byte, separator byte, id routing.Identity) []byte {
	if !id.Number.IsZero() {
		user := sipheader.AppendUser(nil, id.Number)
		b = esl.AppendEncoded(append(append(b, separator), "pinx_connected="...), string(user))
		// The dialplan decodes the name into a command, where ' quotes and ${ would be kept for later.
		if name := inCommand.Replace(quotable(id.Name)); name != "" {
			b = esl.AppendEncoded(append(append(b, separator), "pinx_connected_name="...), `"`+name+`" `)
		}
	}
	if id.Presentation == number.Restricted {
		b = append(append(b, separator), "pinx_connected_privacy=id"...)
	}
	return append(append(b, separator), "pinx_wait=0"...)
}

var inCommand = strings.NewReplacer(`'`, `\'`, "{", "(", "}", ")")

package freeswitch

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/internal/pbx/sipheader"
	"pinx/plan"
	"pinx/routing"
)

// shownFacts are the kinds that light a lamp.
var shownFacts = [...]routing.FactKind{routing.FactSwitch, routing.FactDND, routing.FactForward}

// lampKeeper lights the lamps that FreeSWITCH cannot. It knows only the calls of a SIP user, and
// keeps no other state for a lamp: a new subscription, a registration or the end of a call turns it
// dark. So the dialplan leaves one channel connected, on which the router hears of each of those and
// lights the lamp again.
type lampKeeper struct {
	conn      *esl.Conn
	responder *pbx.Responder
	domain    string

	plan    *plan.Plan
	lamps   map[string]*pbx.Lamp   // by name
	showing map[string][]*pbx.Lamp // by endpoint

	set   map[routing.Fact]bool
	calls map[string][]string // the ids of each endpoint's channels
	lit   map[string]bool     // what was last said of each lamp
}

// presence is what the keeper reads of an event.
type presence struct{ name, login, from, to, id, state string }

func (p *presence) field(name []byte) *string {
	switch string(name) {
	case "Event-Name":
		return &p.name
	case "login":
		return &p.login
	case "from":
		return &p.from
	case "to":
		return &p.to
	case "Unique-ID":
		return &p.id
	case "Answer-State":
		return &p.state
	}
	return nil
}

// keeperLogin marks the keeper's own events.
const keeperLogin = "pinx-lamps"

// run returns when FreeSWITCH or the router stops. The dialplan then connects again.
func (k *lampKeeper) run() error {
	k.calls, k.lit = map[string][]string{}, map[string]bool{}
	k.conn.Command("event plain PRESENCE_IN PRESENCE_PROBE HEARTBEAT CUSTOM pinx::set")
	k.askWhatIsSet()
	for {
		var p presence
		err := k.conn.Flush()
		response := ""
		if err == nil {
			response, err = k.conn.Next(p.field)
		}
		if hasEnded(err) {
			return nil
		} else if err != nil {
			return fmt.Errorf("keep the lamps: %w", err)
		}

		k.followPlan()
		switch p.name {
		case "":
			k.noteWhatIsSet(response)
		case "PRESENCE_IN":
			k.noteCall(&p)
		case "PRESENCE_PROBE":
			k.relight(sipheader.User("sip:" + p.to))
		default: // a phone has set something, or a script may have since the last heartbeat
			k.askWhatIsSet()
		}
	}
}

func (k *lampKeeper) followPlan() {
	p := k.responder.Plan()
	x := p.Exchange(k.responder.Exchange)
	if p == k.plan || x == nil {
		return
	}
	k.plan, k.lamps, k.showing = p, map[string]*pbx.Lamp{}, map[string][]*pbx.Lamp{}
	for _, lamp := range pbx.Lamps(p, x) {
		k.lamps[lamp.Name] = &lamp
		for _, endpoint := range lamp.Endpoints {
			k.showing[endpoint] = append(k.showing[endpoint], &lamp)
		}
	}
}

func (k *lampKeeper) askWhatIsSet() {
	var lists string
	for _, kind := range shownFacts {
		lists += "|${db(list/pinx-" + string(kind) + ")}"
	}
	k.conn.Command("api eval", lists)
}

func (k *lampKeeper) noteWhatIsSet(response string) {
	lists := strings.Split(response, "|")[1:]
	if len(lists) != len(shownFacts) {
		return
	}
	k.set = map[routing.Fact]bool{}
	for i, list := range lists {
		for key := range strings.SplitSeq(list, ",") {
			k.set[routing.Fact{Kind: shownFacts[i], Name: unescape(key)}] = true
		}
	}
	for _, lamp := range k.lamps {
		k.update(lamp)
	}
}

// noteCall reads what FreeSWITCH has just said of a user.
func (k *lampKeeper) noteCall(p *presence) {
	if p.login == keeperLogin {
		return
	}
	user := sipheader.User("sip:" + p.from)
	live := p.id != "" && p.state != "hangup"
	if lamps := k.showing[user]; lamps != nil {
		k.calls[user] = slices.DeleteFunc(k.calls[user], func(id string) bool { return id == p.id })
		if live {
			k.calls[user] = append(k.calls[user], p.id)
		}
		for _, lamp := range lamps {
			k.update(lamp)
		}
	}
	if !live {
		k.relight(user)
	}
}

// update says what a lamp shows, if that has changed. The calls of the user that has the lamp's own
// name are left to FreeSWITCH.
func (k *lampKeeper) update(lamp *pbx.Lamp) {
	lit := slices.ContainsFunc(lamp.Facts, func(f routing.Fact) bool { return k.set[f] }) ||
		slices.ContainsFunc(lamp.Endpoints, func(e string) bool { return e != lamp.Name && len(k.calls[e]) > 0 })
	if lit != k.lit[lamp.Name] {
		k.show(lamp.Name, lit)
	}
}

func (k *lampKeeper) relight(name string) {
	if k.lit[name] {
		k.show(name, true)
	}
}

// show makes up a call of the lamp's, which has been answered or has ended.
func (k *lampKeeper) show(name string, lit bool) {
	k.lit[name] = lit
	state, answer := "CS_HANGUP", "terminated"
	if lit {
		state, answer = "CS_EXECUTE", "confirmed"
	}
	k.conn.Fire("PRESENCE_IN", "login: "+keeperLogin, "from: "+string(appendName(nil, name))+"@"+k.domain,
		"unique-id: pinx", "channel-state: "+state, "answer-state: "+answer, "presence-call-direction: outbound")
}

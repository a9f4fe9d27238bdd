package asterisk

import "pinx/internal/pbx/asterisk/agi"

// reader gathers the values that one round trip is to fetch.
type reader struct {
	session *agi.Session
	version version
	fields  []agi.Field
}

func (r *reader) want(value *string, expression string) {
	r.fields = append(r.fields, agi.Field{Expression: expression, Value: value})
}

// fetch reads what is wanted from a channel, or from the one that asks if that is empty. It costs
// nothing if nothing is wanted.
func (r *reader) fetch(channel string) error {
	fields := r.fields
	r.fields = r.fields[:0]
	return r.session.Evaluate(channel, fields)
}

// channel is what is read from the channel that asks where its call goes.
type channel struct {
	side
	id, linkedID string

	// What the dialplan asks.
	release, asker, dialled, own string
	secondStage, pin, outcome    string

	// Who has passed the call on. The first two are channels' names.
	transferor, forwarder string
	spent                 string // a transferor whose rights have served
	forwards, diversions  string

	// For a Local channel: whose call it carries, and the application that made it.
	consulter, principal, maker string

	// What an earlier Dial has left.
	outcomes, causeKeys string

	// hasKeys is false for a trunk's own channel and for a Local one, whatever endpoint they are given.
	hasKeys bool

	// What the administrator has set up.
	account, keys, transferKey     string
	hooks, dialHook, emergencyHook string
}

func (c *channel) want(r *reader) {
	c.side.want(r)
	r.want(&c.id, "${UNIQUEID}")
	r.want(&c.linkedID, "${CHANNEL(linkedid)}")
	r.want(&c.state, "${CHANNEL(state)}")
	r.want(&c.release, "${PINX_RELEASE}")
	r.want(&c.asker, "${PINX_QUESTION}")
	r.want(&c.dialled, "${PINX_DIALLED}")
	r.want(&c.own, "${PINX_OWN}")
	r.want(&c.secondStage, "${PINX_SECOND_STAGE}")
	r.want(&c.pin, "${PINX_PIN}")
	r.want(&c.outcome, "${PINX_OUTCOME}")
	r.want(&c.transferor, "${BLINDTRANSFER}")
	r.want(&c.forwarder, "${FORWARDERNAME}")
	r.want(&c.spent, "${PINX_SPENT}")
	r.want(&c.forwards, "${PINX_FORWARDS}")
	r.want(&c.diversions, "${REDIRECTING(count)}")
	r.want(&c.outcomes, "${PINX_OUTCOMES}")
	r.want(&c.causeKeys, "${HANGUPCAUSE_KEYS():0:1}")
	r.want(&c.account, "${CHANNEL(accountcode)}")
	r.want(&c.keys, "${PINX_KEYS}")
	r.want(&c.hooks, "${DIALPLAN_EXISTS(pinx-hooks)}")
	if c.tech != pjsip {
		c.isdn.wantCalled(r)
	}
	if c.tech == local {
		r.want(&c.consulter, "${TRANSFERERNAME}")
		r.want(&c.principal, "${PINX_FOR}")
		r.want(&c.maker, "${IMPORT(${CHANNEL:0:-1}1,CHANNEL(appname))}")
	}
}

// callerOfAnswer is what is read of the channel whose call has been answered, by way of the one that has.
type callerOfAnswer struct {
	identified
	id, override string
}

func (c *callerOfAnswer) want(r *reader) {
	r.want(&c.id, "${PINX_PARENT}")
	r.want(&c.name, "${IMPORT(${PINX_PARENT},CHANNEL)}")
	r.want(&c.state, "${IMPORT(${PINX_PARENT},CHANNEL(state))}")
	r.want(&c.namedEndpoint, "${IMPORT(${PINX_PARENT},PINX_ENDPOINT)}")
	r.want(&c.override, "${IMPORT(${PINX_PARENT},PINX_OVERRIDE)}")
}

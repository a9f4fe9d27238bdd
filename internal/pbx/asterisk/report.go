package asterisk

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/asterisk/agi"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

// readCall reads the channel that asks and, if that only carries another's call, the other.
func (q *question) readCall(responder *pbx.Responder) error {
	q.name, q.tech = q.session.Channel, technologyOf(q.session.Channel)
	q.channel.want(&q.reader)
	line := responder.Line(endpointOf(q.name))
	if q.hasKeys = q.tech != local && (line == nil || line.Access != nil); q.hasKeys {
		q.reader.want(&q.transferKey, "${FEATUREMAP(blindxfer)}")
	}
	if err := q.fetch(""); err != nil {
		return err
	}
	q.party = &q.side

	if q.tech == pjsip {
		q.sip.wantPresent(&q.reader, responder.Line(q.endpoint()))
	}
	if q.hooks == "1" {
		q.reader.want(&q.dialHook, "${DIALPLAN_EXISTS(pinx-hooks,before-dial,1)}")
		q.reader.want(&q.emergencyHook, "${DIALPLAN_EXISTS(pinx-hooks,emergency,1)}")
	}
	if err := q.fetch(""); err != nil {
		return err
	}
	if other := cmp.Or(q.consulter, q.principal); other != "" && q.origin == "" {
		return q.readBehind(responder, other)
	}
	return nil
}

// readBehind reads the party on whose behalf a Local channel calls: one who is in a queue or another
// service, or who has pressed the keys for an attended transfer.
func (q *question) readBehind(responder *pbx.Responder, channel string) error {
	q.reader.want(&q.behind.name, "${CHANNEL}")
	err := q.fetch(channel)
	if err == nil {
		q.behind.tech = technologyOf(q.behind.name)
		err = q.behind.read(&q.reader, responder, channel)
	}
	switch {
	case errors.Is(err, agi.ErrNoChannel): // it has hung up, and this one is about to
		return nil
	case err == nil:
		q.party = &q.behind
	}
	return err
}

func (q *question) report() pbx.Report {
	release, _ := strconv.Atoi(q.release) // the first release says nothing
	r := pbx.Report{
		ID: q.id, Release: release, Caller: q.party.party(), Hops: q.party.sip.value(hops), History: q.history,
		SecondStage: number.Text(q.secondStage), PIN: routing.PIN(q.pin), Store: &q.store,
	}
	if q.party != &q.side && q.consulter == "" {
		r.History = q.party.history
	}
	if r.Outcome.UnmarshalText([]byte(q.outcome)) != nil {
		r.Outcome = routing.Unreachable
	}
	// A queue's member that names no endpoint is as if it were in pinx-own.
	queued := q.maker == "AppQueue"
	r.OwnOnly = q.own != "" || queued && q.namedEndpoint == ""
	r.Queued = r.OwnOnly && queued
	r.Forward = q.lender(&r)

	// The extension has been decoded once, and must not be again.
	r.Dialled = sipheader.Address(strings.ReplaceAll(q.dialled, "%", "%25"))
	switch {
	case r.Forward != nil:
	case q.tech != pjsip:
		r.Dialled = q.isdn.calledAs(r.Dialled)
	case q.dialledByRequest():
		r.Dialled = sipheader.Address(q.sip.request)
	}
	r.To, r.CalledPartyID, r.Diversion = q.sip.value(to), q.sip.value(calledPartyID), q.sip.value(diversion)
	r.TieHistory = q.sip.value(tieHistory)
	return r
}

// lender returns who has passed the call on, and so lends it their rights, or nil.
func (q *question) lender(r *pbx.Report) *routing.Forward {
	earlier, _ := strconv.Atoi(q.forwards)
	switch {
	case q.transferor != "" && q.transferor != q.spent:
		return &routing.Forward{By: endpointOf(q.transferor), Count: earlier + 1, Transfer: true}
	case q.forwarder != "":
		return &routing.Forward{By: endpointOf(q.forwarder), Count: earlier + 1}
	case q.namedEndpoint != "" && q.namedEndpoint != r.Caller.Endpoint && q.mayBorrow() && !r.OwnOnly:
		return &routing.Forward{By: q.namedEndpoint, Count: earlier + 1, Transfer: true}
	}
	return nil
}

// mayBorrow reports whether a service may have named an endpoint for this very channel.
func (q *question) mayBorrow() bool {
	return q.consulter == "" && (q.origin == "" || strings.HasPrefix(q.origin, q.name+" "))
}

// dialledByRequest reports whether the extension is still the one that the Request-URI named. The URI
// has parameters that the extension lacks, but a context on the way may have chosen other digits.
func (q *question) dialledByRequest() bool {
	extension, _, _ := strings.Cut(q.dialled, ";")
	return extension == sipheader.User(q.sip.request)
}

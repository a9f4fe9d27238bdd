// Package asterisk answers the questions of dialplan-examples/asterisk/pinx.conf.
package asterisk

import (
	"io"

	"pinx/internal/agi"
	"pinx/internal/pbx"
	"pinx/internal/sip"
)

// Serve answers the one question of an AGI session. It returns io.EOF if the peer leaves without a word.
func Serve(rw io.ReadWriter, desk *pbx.Desk) error {
	s, err := agi.Accept(rw)
	if err != nil {
		return err
	}
	defer s.Release()

	r, uri := pbx.Report{ID: s.Channel}, ""
	err = s.Evaluate("", []agi.Field{
		{Expression: "${CHANNEL(endpoint)}", Value: &r.Caller.Endpoint},
		{Expression: "${CHANNEL(pjsip,request_uri)}", Value: &uri},
	})
	if err != nil {
		return err
	}
	r.Dialled = sip.Address(uri)
	return s.Set([]agi.Variable{{Name: "PINX_ACTION", Value: string(desk.Route(&r).Action)}})
}

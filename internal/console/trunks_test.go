package console_test

import (
	"testing"

	"pinx/internal/console"
)

func TestTrunks(t *testing.T) {
	s := example(t, `
		UPDATE trunks SET enabled = 0, max_channels = 30, tech_prefix = '77#', caller_format = 'e164', diversion = 1, inbound_prefix = '99',
			called_from = 'to', attendant = '4891201' WHERE name = 'muc-main';
		INSERT INTO trunk_callers (trunk, prefix) VALUES ('muc-main', '48912');`)
	r := s.page("/trunks?exchange=munich").says(
		"munich has 3 trunks", "muc-ber tie Leads to It joins munich to berlin.", "to a PBX outside the plan", "muc-main carrier switched off",
		"sent with the country code and no + (international)", "technical prefix 77#", "at most 30 calls", "start with 48912 may use it",
		"Caller IDs are sent with + and the country code", "DIDs start with +498999998", "Diversion header",
		"SIP header to.", "prefix 99 is taken off", "nobody has goes to Desk 201",
	).omits("ber-main")
	s.page(r.find(`href="([^"]*)">emergency calls`)[0]).says("Only the trunk muc-main", "any munich muc-main").omits("ber-main")
}

func TestTrunksInPages(t *testing.T) {
	s, seen := serve(t, chain(40), console.Guard{}), 0
	for target := "/trunks"; target != ""; {
		r := s.page(target)
		seen, target = seen+len(r.find(`<h2>(up|down)`)), r.next()
	}
	if seen != 78 {
		t.Errorf("the pages hold %d trunks, want 78", seen)
	}
}

func TestDialRules(t *testing.T) {
	s := example(t, `INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means, target) VALUES
		('de', '9', '', '200', 'local', NULL), ('de', '555', '', '', 'emergency', '112');`)
	s.page("/rules").says(
		"dial plan de, which it shares with 1 other site", "0X. It takes an outside line. 023125678 for +49 30 23125678",
		"*280 It turns the switch sales-night on or off. *280", "It puts 200 before the digits", "555 It makes an emergency call to 112. 555",
		"[2-5]XX It calls an extension of this site. 200 for Reception",
	)
	s.page("/rules?exchange=london").says("*72! It forwards the phone", "*76 It turns do-not-disturb").omits("*280", "shares")
	s.page("/guide").says("110 police 555")
}

package asterisk_test

import (
	"testing"

	"pinx/internal/pbx/asterisk"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// overISDN puts the tie to Munich on span 1, which is in group 1.
const overISDN = "UPDATE trunks SET endpoint = 'DAHDI/i1', dial_string = 'DAHDI/g1/{number}' WHERE name = 'ber-muc'"

func TestDialString(t *testing.T) {
	for _, test := range []struct{ endpoint, template, called, want string }{
		{"DAHDI/i1", "", "300", "DAHDI/i1/300"},
		{"DAHDI/i1", "", "+493023125201", "DAHDI/i1/Ie493023125201"},
		{"DAHDI/i1", "", "national:3023125201", "DAHDI/i1/Ne3023125201"},
		{"DAHDI/i1", "", "subscriber:23125201", "DAHDI/i1/Se23125201"},
		{"DAHDI/i1", "", "e164:112", "DAHDI/i1/Ue112"},
		{"DAHDI/i1", "", "pnp:730201", "DAHDI/i1/Up730201"},
		{"DAHDI/i1", "", "level2:430201", "DAHDI/i1/Ip430201"},
		{"DAHDI/i1", "", "level1:30201", "DAHDI/i1/Np30201"},
		{"DAHDI/i1", "", "specific:77", "DAHDI/i1/Lp77"},
		{"DAHDI/i1", "", "abbreviated:10", "DAHDI/i1/Vp10"},
		{"DAHDI/i1", "", "x121:26245300012345", "DAHDI/i1/Ux26245300012345"},
		{"DAHDI/i1", "", "f69:41123456", "DAHDI/i1/Uf41123456"},
		{"pri", "dahdi/g1/{number}", "local:300;isub=12", "dahdi/g1/Sp300:n12"},
		{"pri", "DAHDI/g1/{number}", "local:300;isub=1a2b;isub-encoding=user", "DAHDI/g1/Sp300:u1a2b"},
		{"pri", "DAHDI/g1/{number}", "local:300;isub=1%26PJSIP%2F205", "DAHDI/g1/Sp300"},
		{"old", "IAX2/old/{number}", "level1:30201;isub=12", "IAX2/old/30201"},
		{"two", "PJSIP/{number}@a&PJSIP/{number}@b", "201;isub=%26", "PJSIP/201;isub=%26@a&PJSIP/201;isub=%26@b"},
	} {
		called, err := number.ParseAddress(test.called)
		leg := routing.Leg{Via: test.endpoint, Called: called, Line: &plan.Line{Endpoint: test.endpoint, DialString: test.template}}
		if got := asterisk.DialString(&leg); got != test.want || err != nil {
			t.Errorf("%s: got %s, %v, want %s", test.called, got, err, test.want)
		}
	}
}

func TestCallerFieldsToISDN(t *testing.T) {
	responder := berlin(t, overISDN)
	c := ask(t, responder, dials("PJSIP/202", "7891201", header("From"), "<sip:203;isub=77@pbx>", header("Privacy"), "id"))
	has(t, c, channel{"PINX_DIAL_1": "DAHDI/g1/Np891201,^20,iIb(pinx-leg^s^1(1))U(pinx-answered^ask)"})
	has(t, callee(c, "1"), channel{
		"CONNECTEDLINE(num,i)": "30203", "CONNECTEDLINE(num-plan,i)": "41", "CONNECTEDLINE(pres,i)": "33",
		"CONNECTEDLINE(subaddr,i)": "77", "CONNECTEDLINE(subaddr-type,i)": "0", "CONNECTEDLINE(subaddr-valid,i)": "1",
		"PINX_ENDPOINT": "DAHDI/i1", "PJSIP_HEADER(add,X-Pinx-Hops)": "",
	})
}

func TestCallerFieldsFromISDN(t *testing.T) {
	responder := berlin(t, overISDN)
	for name, test := range map[string]struct{ num, plan, pres, shown string }{
		"level 1":           {"891201", "41", "allowed_passed_screen", "7891201"},
		"level 2":           {"12001", "25", "allowed", "812001"},
		"national":          {"4066969123", "33", "allowed_not_screened", "004066969123"},
		"with its prefix":   {"+494066969123", "17", "allowed", "004066969123"},
		"the extension bit": {"891201", "169", "allowed", "7891201"},
		"restricted":        {"891201", "41", "prohib_passed_screen", ""},
		"unavailable":       {"", "0", "unavailable", ""},
	} {
		t.Run(name, func(t *testing.T) {
			c := ask(t, responder, dials("DAHDI/i1/"+test.num, "30201", "CALLERID(dnid-num-plan)", "41", "CALLERID(dnid-subaddr)", "12",
				"CALLERID(num)", test.num, "CALLERID(num-plan)", test.plan, "CALLERID(pres)", test.pres))
			has(t, c, channel{"PINX_DIAL_1": "PJSIP/201,120,iIb(pinx-leg^s^1(1))U(pinx-marked)tk"})
			has(t, callee(c, "1"), channel{"CONNECTEDLINE(num,i)": test.shown, calledParty: "<sip:201;isub=12@pinx.invalid>"})

			// The first decision has replaced CALLERID, and a forward must not read that as a claim.
			c["PINX_DIALLED"], c["FORWARDERNAME"] = "202", "PJSIP/201-0000002b"
			has(t, callee(ask(t, responder, c), "1"), channel{"CONNECTEDLINE(num,i)": test.shown})
		})
	}
}

func TestEndpointOfAChannel(t *testing.T) {
	for device, endpoint := range map[string]string{"PJSIP/front-desk-1": "front-desk-1", "DAHDI/4": "DAHDI/4", "DAHDI/i2/5550123": "DAHDI/i2"} {
		responder := berlin(t, "UPDATE accesses SET endpoint = '"+endpoint+"' WHERE name = 'ber-lobby'")
		has(t, ask(t, responder, dials(device, "201")), channel{"CALLERID(num)": "401"})
	}
}

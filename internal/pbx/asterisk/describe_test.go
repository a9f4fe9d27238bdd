package asterisk_test

import "testing"

func TestDecideOnlySetsVariables(t *testing.T) {
	responder := berlin(t, "")
	c := ask(t, responder, dials("PJSIP/201", "*31#004066969123", "PINX_QUESTION", "pinx-decide", "CALLERID(num)", "claimed"))
	has(t, c, channel{
		"PINX_NEXT": "pinx-decide,done,1", "CALLERID(num)": "claimed", "PINX_LEG_1": "",
		"PINX_ACTION": "dial", "PINX_CAUSE": "0", "PINX_DESTINATION": "+494066969123", "PINX_EMERGENCY": "0", "PINX_LEGS": "2",
		"PINX_CALLER": "level2:430201", "PINX_NAME": "Desk 201", "PINX_PRESENTATION": "restricted",

		"PINX_VIA_1": "carrier-b", "PINX_KIND_1": "public", "PINX_DIAL_1": "PJSIP/04066969123@carrier-b", "PINX_CALLED_1": "04066969123",
		"PINX_CALLER_1": "", "PINX_NAME_1": "", "PINX_PRES_1": "35", "PINX_ON_1": "3|18|27|34|38|41|42|47|63|102",

		"PINX_VIA_2": "carrier-a", "PINX_CALLER_2": "+493023125201", "PINX_PRES_2": "35", "PINX_ON_2": "",
	})

	c["PINX_DIALLED"] = "*31#200"
	has(t, ask(t, responder, c), channel{"PINX_LEGS": "1", "PINX_KIND_1": "access", "PINX_CALLER_1": "201", "PINX_PRES_1": "3", "PINX_RING": "120"})
	c["PINX_DIALLED"] = "299"
	has(t, ask(t, responder, c), channel{"PINX_ACTION": "reject", "PINX_CAUSE": "1", "PINX_LEGS": "0", "PINX_RING": "0"})
}

package routing_test

import "testing"

func TestScreeningAtAnAccess(t *testing.T) {
	expect(t, example(t, ""), caller, calls{
		`berlin/201 200`:                                 "level2:430201 network allowed",
		`berlin/201 200 "caller": "202"`:                 "level2:430201 network allowed",
		`berlin/202 200`:                                 "level2:430202 network allowed",
		`berlin/202 200 "caller": "203"`:                 "level2:430203 verified allowed",
		`berlin/202 200 "caller": "level1:30203"`:        "level2:430203 verified allowed",
		`berlin/202 200 "caller": "03023125203"`:         "level2:430203 verified allowed",
		`berlin/202 200 "caller": "partial:3"`:           "level2:430203 verified allowed",
		`berlin/202 200 "caller": "e164:03"`:             "level2:430203 verified allowed",
		`berlin/202 200 "caller": "201"`:                 "level2:430202 network allowed",
		`berlin/202 200 "caller": "anonymous"`:           "level2:430202 network allowed",
		`berlin/204 200 "caller": "+496990009123"`:       "+496990009123 unscreened restricted",
		`berlin/204 200 "caller": "subscriber:23125888"`: "level2:430204 network restricted",
		`berlin/201 200 "screening": "verified"`:         "level2:430201 network allowed",
	})
}

func TestIdentityFromATie(t *testing.T) {
	expect(t, example(t, ""), caller, calls{
		`berlin/munich 201 "caller": "level1:891201", "screening": "verified"`:      "level2:4891201 verified allowed",
		`berlin/munich 201 "caller": "national:6990009123"`:                         "+496990009123 network allowed",
		`berlin/munich 201 "caller": "level1:891201", "presentation": "restricted"`: "level2:4891201 network restricted",
		`berlin/munich 201 "presentation": "restricted"`:                            "restricted",
		`berlin/munich 201 "caller": "partial:01"`:                                  "unavailable",
		`berlin/munich 201`:                      "unavailable",
		`berlin/london 430201 "caller": "12001"`: "level2:12001 network allowed",
	})
}

func TestIdentityFromACarrier(t *testing.T) {
	p := example(t, `UPDATE trunks SET own_callers = 1 WHERE name = 'ber-cheap';`)
	const a, b = `berlin/carrier-a +493023125201 `, `berlin/carrier-b +493023125201 `
	expect(t, p, caller, calls{
		a + `"caller": "national:6990009123"`: "+496990009123 network allowed",
		a + `"caller": "subscriber:23125888"`: "+493023125888 network allowed",
		a + `"caller": "0044 20 7946 0999"`:   "+442079460999 network allowed",
		a + `"caller": "202"`:                 "unavailable",
		a + `"caller": "level2:430202"`:       "unavailable",
		a + `"caller": "x121:23420000012345"`: "unavailable",
		a + `"presentation": "restricted"`:    "restricted",
		a + `"caller": "+493023125202"`:       "+493023125202 network allowed",
		b + `"caller": "+493023125202"`:       "level2:430202 network allowed",
	})
}

func TestCLIR(t *testing.T) {
	expect(t, example(t, ""), shown, calls{
		`berlin/201 *31#202`:                           "202 restricted",
		`berlin/201 202 "presentation": "restricted"`:  "202 restricted",
		`berlin/201 *31#200`:                           "reception 201 restricted",
		`berlin/201 *31#006990009123`:                  "carrier-b restricted, carrier-a +493023125201 restricted",
		`berlin/201 *31##31#202`:                       "202 restricted",
		`berlin/204 202`:                               "202 restricted",
		`berlin/204 #31#202`:                           "202 204 allowed",
		`berlin/204 202 "presentation": "allowed"`:     "202 204 allowed",
		`munich/201 #31#201 "presentation": "allowed"`: "201 restricted",
		`berlin/munich #31#201 "caller": "level1:891201", "presentation": "restricted"`: "201 restricted",
	})
}

// Each row of EN 300 097-1 table 1, and the discarding of 9.3.1.
func TestConnectedNumber(t *testing.T) {
	const call = `berlin/carrier-a 202 "answer": {"via": "202"`
	expect(t, example(t, ""), connected, calls{
		call + `}`:                                              "+493023125202 network allowed",
		call + `, "connected": "e164:03"}`:                      "+493023125203 verified allowed",
		call + `, "connected": "subscriber:23125203"}`:          "+493023125203 verified allowed",
		call + `, "connected": "national:3023125203"}`:          "+493023125203 verified allowed",
		call + `, "connected": "+493023125203"}`:                "+493023125203 verified allowed",
		call + `, "connected": "+496990009123"}`:                "+493023125202 network allowed",
		call + `, "connected": "x121:26245300012345"}`:          "+493023125202 network allowed",
		call + `, "connected": "201", "screening": "verified"}`: "+493023125202 network allowed",
		call + `, "connected": "203;isub=77"}`:                  "+493023125203;isub=77 verified allowed",
	})
}

func TestConnectedNumberBySpecialArrangement(t *testing.T) {
	const call = `berlin/201 204 "answer": {"via": "204", "connected": `
	expect(t, example(t, `UPDATE accesses SET colr = 'allowed';`), connected, calls{
		call + `"national:6990009123"}`: "006990009123 unscreened allowed",
		call + `"+442079460999"}`:       "000442079460999 unscreened allowed",
		call + `"subscriber:23125888"}`: "204 network allowed",
	})
}

func TestCOLR(t *testing.T) {
	expect(t, example(t, ""), connected, calls{
		`berlin/201 300 "answer": {"via": "202"}`:                               "202 network allowed",
		`berlin/201 202 "answer": {"via": "202", "presentation": "restricted"}`: "restricted",
		`berlin/201 204 "answer": {"via": "204", "presentation": "allowed"}`:    "restricted",
		`berlin/201 204 "answer": {"via": "204", "connected": "204;isub=7"}`:    ";isub=7 restricted",
		`berlin/reception 204 "answer": {"via": "204"}`:                         "204 network restricted",
		`berlin/201 006990009123 "answer": {"via": "carrier-a"}`:                "unavailable",
	})
}

func TestSubscriptions(t *testing.T) {
	p := example(t, `UPDATE accesses SET clip = 0, colp = 0 WHERE name = 'ber-201';`)
	expect(t, p, shown, calls{"berlin/lobby 300": "202 401 allowed, 201 unavailable"})
	expect(t, p, connected, calls{
		`berlin/201 202 "answer": {"via": "202"}`: "unavailable",
		`berlin/202 201 "answer": {"via": "201"}`: "201 network allowed",
	})
}

package console_test

import "testing"

func TestFindingLinksToItsCall(t *testing.T) {
	s := example(t, `DELETE FROM routes WHERE trunk = 'lon-main' AND plan = 'emergency';`)
	r := s.eventually("/findings", "no-emergency-call").says("Findings 1 error", "to fix")
	s.page(r.find(`<dd><a href="([^"]*)"`)[0]).says("Refused at london", "no trunk at london has a usable emergency route")
	s.get("/v1/status").says(`"check_errors":1`)

	s.edit(`INSERT INTO routes (trunk, plan) VALUES ('lon-main', 'emergency')`)
	s.eventually("/findings", "0 errors").omits("no-emergency-call")
}

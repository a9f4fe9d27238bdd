package console_test

import (
	"testing"

	"pinx/internal/console"
)

func TestGuide(t *testing.T) {
	s := example(t, "")
	s.page("/guide?exchange=berlin").says(
		"How to dial at berlin", "In an emergency 110 or 112", "This site their extension such as 200 for Reception",
		"london 720, then their extension such as 720201", "newyork 81, then their extension such as 812001",
		"A local number 0, then the number", "Abroad 000, then the country code and the number",
		"Withhold your number *31#, then as usual", "voicemail *98", "Support 300", "Desk 2001 at newyork 610",
	)
	s.page("/guide?exchange=berlin&from=lobby").says("Abroad not allowed from these phones", "110 or 112", "class internal").omits("+441134960123")
	s.page("/guide?exchange=newyork").says("911", "Abroad 9011, then", "*67").omits("voicemail")
}

func TestGuideHoldsOnlyWhatWorks(t *testing.T) {
	example(t, `DELETE FROM routes WHERE trunk IN ('lon-main', 'lon-nyc');`).page("/guide?exchange=london").
		says("No emergency call works", "berlin 730").omits("999 ", "Outside lines", "newyork 81")
	serve(t, chain(2), console.Guard{}).page("/guide?exchange=site101").says("site100 7100, then their extension")
}

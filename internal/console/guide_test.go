package console_test

import (
	"testing"

	"pinx/internal/console"
)

func TestGuide(t *testing.T) {
	s := example(t, "")
	s.page("/guide?exchange=berlin").says(
		"How to dial at berlin", "In an emergency 112 ambulance and fire 110 police", "This site their extension such as 200 for Reception",
		"london 720, then their extension such as 720201", "newyork 81, then their extension such as 812001",
		"A local number 0, then the number", "Abroad 000, then the country code and the number",
		"Withhold your number *31#, then the number", "voicemail *98", "Support 300", "Sales 350", "Desk 2001 at newyork 610",
		"Turn sales-night on or off *280", "emotional support 008001110111", "missing children 116000",
	)
	s.page("/guide?exchange=berlin&from=lobby").
		says("Abroad These phones may not make this call.", "112 ambulance", "116123", "class internal").omits("+441134960123", "*280")
	s.page("/guide?exchange=munich").omits("*280")
	s.page("/guide?exchange=london").says("In an emergency 999", "Forward your calls *72, then", "Stop forwarding *72", "Do not disturb *76")
	s.page("/guide?exchange=newyork").says("In an emergency 911", "suicide prevention 988", "Abroad 9011, then", "*67").omits("voicemail", "933")
}

func TestGuideHoldsOnlyWhatWorks(t *testing.T) {
	example(t, `DELETE FROM routes WHERE trunk IN ('lon-main', 'lon-nyc');`).page("/guide?exchange=london").
		says("No emergency call works", "berlin 730").omits("999 ", "116123", "Outside lines", "newyork 81")
	serve(t, chain(2), console.Guard{}).page("/guide?exchange=site101").says("site100 7100, then their extension")
}

package console_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pinx/internal/console"
)

func TestVerdicts(t *testing.T) {
	s := example(t, `INSERT INTO numbers (number, exchange, second_stage) VALUES ('430250', 'berlin', 'dialled');`)
	const open, closed = "from=201&dialled=350&at=2027-01-04T09:00", "from=201&dialled=350&at=2027-01-04T08:59"
	for query, phrases := range map[string][]string{
		"from=201&dialled=202":                               {"Rings Desk 202 at berlin", "Phone 202 is shown the caller ID 201."},
		"from=201&dialled=300":                               {"Rings Support", "2 lines one after another", "if nobody answers"},
		"from=201&dialled=*31%23202":                         {"Phone 202 is shown no caller ID, because the caller withholds it."},
		"from=201&dialled=200&presentation=restricted":       {"is shown the caller ID 201, marked as withheld."},
		"from=202&dialled=201&caller=203":                    {"Phone 201 is shown the caller ID 203."},
		"from=201&dialled=006990009123":                      {"Leaves berlin by carrier-b", "carrier-a +496990009123 +493023125201 Desk 201 shown if that fails"},
		"from=lobby&dialled=006990009123":                    {"Refused at berlin", "cause 21, because class internal"},
		"from=lobby&dialled=112":                             {"Leaves berlin by carrier-a emergency call", "the caller ID +493023125200"},
		"from=lobby&dialled=116123":                          {"Leaves berlin by carrier-a crisis line"},
		"from=201&dialled=20":                                {"Incomplete at berlin"},
		"from=201&dialled=500":                               {"Answered at berlin", "The PBX starts the service conference."},
		"from=carrier-a&dialled=250&second_stage=401":        {"Rings Lobby at berlin"},
		"from=201&dialled=0115&forwarded_by=lobby":           {"Refused at berlin", "Lobby is forwarded by its phone."},
		"from=201&dialled=202&answered_by=202&connected=203": {"connected number 203"},
		"from=stranger&dialled=202":                          {"may call only emergency numbers"},
		"from=carrier-a&dialled=401&from_menu=on":            {"Rings Lobby at berlin"},
		"from=201&dialled=*280":                              {"Changes a setting at berlin", "sales-night is now on"},
		"from=201&dialled=*280&switch=sales-night":           {"sales-night is now off"},
		"from=201&dialled=720201&outcome=busy":               {"Answered at london", "Desk 201 is busy, and forwards the call.", "leave-message for 201."},

		open:                         {"Rings Sales at berlin", "2 lines at the same time", " divert "},
		closed:                       {"Sales forwards the call without ringing.", "the service closed for 350."},
		open + "&switch=sales-night": {"the service closed for 350."},
		open + "&outcome=no-answer":  {"Sales does not answer", "the service leave-message for 350."},
	} {
		s.page("/?exchange=berlin&" + query).says(phrases...)
	}
	s.page("/?exchange=london&from=carrier&dialled=%2B442079460201&state=dnd/201").says("is busy", "leave-message for 201.")
}

func TestMembersAtOtherSitesAreFollowed(t *testing.T) {
	r := example(t, `INSERT INTO members (number, member) VALUES ('430350', '12001');`).page("/?from=reception&dialled=350&at=2027-01-04T09:00")
	r.says("3 lines at the same time", "to a group member london", "to a group member newyork")
	if got := marked(r, "taken"); !slices.Equal(got, []string{"berlin", "london", "newyork"}) {
		t.Errorf("the map takes the call through %v", got)
	}
}

func TestManySwitches(t *testing.T) {
	s := example(t, `
		WITH RECURSIVE n(i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
		INSERT INTO switches (name, exchange) SELECT 'spare' || i, 'munich' FROM n;
		INSERT INTO switches (name, exchange) VALUES ('own', 'london');`)
	r := s.page("/?exchange=london&dialled=730350&at=2027-01-04T09:00&switch=spare20")
	if got := r.find(`name="switch" value="([^"]*)"`); !slices.Equal(got, []string{"own", "sales-night", "spare20"}) {
		t.Errorf("the form offers %v, want the site's switch, the one that the call meets, and the one that is on", got)
	}
}

func TestTimeIsTheSites(t *testing.T) {
	s := example(t, `
		UPDATE exchanges SET time_zone = 'Europe/Berlin' WHERE name = 'berlin';
		INSERT INTO schedules VALUES ('office');
		INSERT INTO schedule_windows VALUES ('office', 'mon', 'fri', '08:00', '16:00');
		UPDATE routes SET schedule = 'office' WHERE trunk = 'ber-cheap';`)
	const call = "/?exchange=berlin&from=201&dialled=006990009123&at=2027-01-04T"
	s.page(call + "07:30").says("Leaves berlin by carrier-a")
	s.page(call + "15:30").says("Leaves berlin by carrier-b")
}

// marked returns the sites that a page's first map draws in some way.
func marked(r reply, emphasis string) []string {
	r.body, _, _ = strings.Cut(r.body, "</svg>")
	return r.find(`<a class="site ` + emphasis + `[^>]*>\s*<title>([^<]*)`)
}

func TestPathOnTheMap(t *testing.T) {
	s := example(t, "")
	r := s.page("/?exchange=munich&from=201&dialled=720201").says("4 sites and 3 tie trunks. The call crosses 2 tie trunks.", "identify", "resolve", "select", "present")
	if got := marked(r, "taken"); !slices.Equal(got, []string{"berlin", "london", "munich"}) {
		t.Errorf("the map takes the call through %v", got)
	}
	if got := r.find(`class="wire taken"[^>]*><title>([^<]*)`); !slices.Equal(got[:len(got)/2], []string{"berlin – london", "berlin – munich"}) {
		t.Errorf("the map takes the call over %v", got)
	}
	if got := marked(s.page("/?exchange=berlin&from=lobby&dialled=0115"), "stopped"); !slices.Equal(got, []string{"berlin"}) {
		t.Errorf("the map stops a barred call at %v", got)
	}
}

// chain returns a network of sites in a row, each with one phone.
func chain(sites int) string {
	var b strings.Builder
	b.WriteString(`INSERT INTO regions (name, level) VALUES ('all', 1); INSERT INTO dial_plans VALUES ('gb');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('gb', '', '2XX', 'local'), ('gb', '7', 'X.', 'level1');`)
	for i := 100; i < 100+sites; i++ {
		fmt.Fprintf(&b, `INSERT INTO regions VALUES ('r%d', 'all', 0, '%[1]d');
			INSERT INTO exchanges (name, region, country, dial_plan, max_hops) VALUES ('site%[1]d', 'r%[1]d', 'GB', 'gb', 60);
			INSERT INTO numbers (number, exchange) VALUES ('%[1]d201', 'site%[1]d');
			INSERT INTO accesses (name, exchange, endpoint) VALUES ('phone%[1]d', 'site%[1]d', '201');
			INSERT INTO assignments (number, access) VALUES ('%[1]d201', 'phone%[1]d');`, i)
		if i > 100 {
			fmt.Fprintf(&b, `INSERT INTO trunks (name, exchange, kind, peer) VALUES
				('down%d', 'site%[1]d', 'tie', 'site%d'), ('up%[2]d', 'site%[2]d', 'tie', 'site%[1]d');
				INSERT INTO routes (trunk, plan) VALUES ('down%[1]d', 'pnp');`, i, i-1)
		}
	}
	return b.String()
}

func TestEachSiteHasAPlaceOfItsOwn(t *testing.T) {
	for _, sites := range []int{1, 2, 7, 100} {
		r := serve(t, chain(sites), console.Guard{}).page("/")
		r.body, _, _ = strings.Cut(r.body, "</svg>")
		places := r.find(`<a class="site [^>]*translate\(([^)]*)`)
		if slices.Sort(places); len(slices.Compact(places)) != sites || len(r.find(`<path class="(wire)`)) != sites-1 {
			t.Errorf("%d sites in a row are drawn as\n%s", sites, r.body)
		}
	}
}

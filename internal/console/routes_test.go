package console_test

import (
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"pinx/internal/console"
)

func prefixes(r reply) []string { return r.find(`<th scope="row"><span class="digits">(\w+)`) }

func TestRoutesForAPrefix(t *testing.T) {
	s := example(t, `UPDATE trunks SET enabled = 0 WHERE name = 'muc-main';`)
	s.page("/routes?exchange=berlin&prefix=%2B49+171+3920012").says(
		"offers now for 491713920012 Prefix Name Site Trunk Priority Cost Conditions 49 berlin ber-main carrier 2 0.01 4917 berlin ber-cheap carrier 2 0.09",
	).omits("muc-main")
	s.page("/routes?plan=pnp&prefix=4891").says("48915 munich muc-old tie").omits("ber-cheap")
	s.page("/routes?exchange=munich").says("any munich muc-main carrier 1 0 switched off")
}

func TestRoutesByName(t *testing.T) {
	s := example(t, `INSERT INTO routes (trunk, prefix, name, valid_from) VALUES
		('ber-main', '225', 'Côte d’Ivoire', ''), ('ber-cheap', '22507', 'COTE D''IVOIRE MOBILE', ''), ('lon-main', '336', 'France Mobile', ''),
		('lon-main', '336', 'France 100% Orange', '2099-01-01'), ('lon-main', '7', 'Россия', '');`)
	for query, want := range map[string]string{
		"name=cote": "225 22507", "name=CÔTE": "225 22507", "name=mobile": "22507 336", "name=mobile+fra": "336", "name=россия": "7",
		"name=%25": "336", "name=_": "", "name=mobile&prefix=33": "336", "name=mobile&exchange=berlin": "22507", "name=cote&trunk=ber-main": "225",
	} {
		if got := strings.Join(prefixes(s.page("/routes?"+query)), " "); got != want {
			t.Errorf("%s finds %q, want %q", query, got, want)
		}
	}
	s.page("/routes?prefix=33612").says("336 France Mobile london").omits("Orange")
	s.page("/routes?name=orange").says("336 France 100% Orange london lon-main carrier 1 0 from 2099-01-01")

	if err := os.Remove(s.path); err != nil {
		t.Fatal(err)
	}
	s.page("/routes?prefix=33612").says("shown without their names", "336 london lon-main")
	s.get("/routes?name=orange").is(http.StatusServiceUnavailable).says("cannot be read")
	s.get("/history").is(http.StatusServiceUnavailable).says("cannot be read")
}

func TestNationalForms(t *testing.T) {
	s := serve(t, `INSERT INTO exchanges (name, country) VALUES ('newyork', 'US'), ('berlin', 'DE'), ('london', 'GB'),
		('rome', 'IT'), ('madrid', 'ES'), ('moscow', 'RU'), ('rio', 'BR'), ('lyon', 'FR');`, console.Guard{})
	for _, c := range [][3]string{
		{"newyork", "(202) 555", "1202555"}, {"newyork", "202-555", "1202555"}, {"newyork", "212 555", "1212555"}, {"newyork", "(202)", "1202"},
		{"newyork", "2025550123", "12025550123"}, {"newyork", "1 (202) 555", "1202555"}, {"newyork", "1202", "1202"},
		{"newyork", "011 44 20", "4420"}, {"newyork", "+20 2555", "202555"}, {"newyork", "44 20 7946", "44207946"}, {"newyork", "20", "20"},
		{"berlin", "030 23125", "493023125"}, {"berlin", "(030) 23125", "493023125"}, {"berlin", "0044 20", "4420"}, {"berlin", "4917", "4917"},
		{"berlin", "30 21", "3021"}, {"berlin", "+49 (0)30", "4930"}, {"berlin", "(+49) 30", "4930"},
		{"london", "020 7946", "44207946"}, {"london", "07700", "447700"}, {"rome", "06 123", "3906123"}, {"madrid", "912 34", "3491234"},
		{"moscow", "8 (495) 123", "7495123"}, {"moscow", "86", "86"}, {"moscow", "810 44 20", "4420"}, {"rio", "(21) 2345", "55212345"}, {"lyon", "01 99 00", "3319900"},
	} {
		s.page("/routes?exchange=" + c[0] + "&prefix=" + url.QueryEscape(c[1])).says("that start with " + c[2] + " ")
	}
	r := s.page("/routes?exchange=newyork&prefix=202555").says("read as an international number, +202555")
	s.page(r.find(`<a href="([^"]*)">Look up`)[0]).says("that start with 1202555 ")
	serve(t, chain(2), console.Guard{}).page("/routes?prefix=020").says("read as a national number, +4420")
}

func TestRoutesInPages(t *testing.T) {
	s := example(t, `
		WITH RECURSIVE n(i) AS (SELECT 33000 UNION ALL SELECT i + 1 FROM n WHERE i < 33499)
		INSERT INTO routes (trunk, prefix, name) SELECT name, i, 'France' FROM n, trunks WHERE name IN ('ber-main', 'lon-main') OR name = 'ber-cheap' AND i % 2;`)
	for _, start := range []string{"/routes?prefix=33", "/routes?name=france"} {
		var all []string
		for target := start; target != ""; {
			r := s.page(target)
			if len(prefixes(r)) > 102 {
				t.Fatalf("%s has %d routes", target, len(prefixes(r)))
			}
			all, target = append(all, prefixes(r)...), r.next()
		}
		if len(all) != 1250 || !slices.IsSorted(all) {
			t.Errorf("the pages of %s hold %d routes, want all 1250 in order: %v", start, len(all), all)
		}
	}
}

const millionRoutes = `
	WITH RECURSIVE n(i) AS (SELECT 33000000 UNION ALL SELECT i + 1 FROM n WHERE i < 33999999)
	INSERT INTO routes (trunk, prefix, name) SELECT 'ber-cheap', i, 'France zone ' || (i / 100) FROM n;`

func TestAMillionRoutes(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds to make the plan")
	}
	s := example(t, millionRoutes)
	r := s.page("/routes?prefix=339999")
	if got := prefixes(r); len(got) != 100 || got[0] != "33999900" || got[99] != "33999999" || r.next() != "" {
		t.Errorf("the last hundred routes are %v, and then %q", got, r.next())
	}
	if r = s.page("/routes"); len(r.body) > 64<<10 || r.next() == "" {
		t.Errorf("the first page is %d bytes, and then %q", len(r.body), r.next())
	}
	s.page("/routes?prefix=33199001234").says("33199001 France zone 331990 berlin ber-cheap")
	if got := prefixes(s.page("/routes?name=zone+339998")); len(got) != 100 || got[0] != "33999800" {
		t.Errorf("a search by name finds %v", got)
	}
}

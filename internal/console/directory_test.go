package console_test

import (
	"net/url"
	"slices"
	"strings"
	"testing"
)

func listed(r reply) []string { return r.find(`href="/number\?n=\w+%3A(\w+)"`) }

func TestSearch(t *testing.T) {
	s := example(t, "")
	for query, want := range map[string]string{
		"recep":               "430200",
		"BURO":                "430204",
		"desk london":         "420201",
		"conference":          "430500",
		"+49 30 23125-203":    "430203",
		"030 23125203":        "430203",
		"level1:30203":        "430203",
		"730203":              "430203",
		"x121:26245300012345": "430203",
		"+493023125999":       "430300",
		"610":                 "12001", // as Berlin dials its abbreviated number
		"720201":              "420201",
		"8430350":             "430350", // at any hour
		"nobody":              "",
	} {
		if got := strings.Join(listed(s.page("/directory?q="+url.QueryEscape(query))), " "); got != want {
			t.Errorf("%q finds %q, want %q", query, got, want)
		}
	}
	if got := listed(s.page("/directory?q=201&exchange=munich")); !slices.Equal(got, []string{"4891201"}) {
		t.Errorf("201 at munich finds %v", got)
	}
}

func TestDirectoryInPages(t *testing.T) {
	s := example(t, `
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1100)
		INSERT INTO numbers (number, exchange, name) SELECT 4305100000 + i, 'berlin', 'Spare' FROM n;`)
	var numbers []string
	pages := 0
	for target := "/directory?q=spare"; target != ""; pages++ {
		r := s.page(target).says("1,100 numbers")
		numbers, target = append(numbers, listed(r)...), r.next()
	}
	if pages != 22 || len(numbers) != 1100 || len(slices.Compact(slices.Sorted(slices.Values(numbers)))) != 1100 {
		t.Errorf("%d pages hold %d numbers, want 22 with each of 1100 once", pages, len(numbers))
	}
}

func TestNumberInAllItsForms(t *testing.T) {
	example(t, "").page("/number?n=level2:430203").says(
		"Fax 203 at berlin", "Phone 202. It is the phone of Desk 202.",
		"Within berlin local:203 70 04 c9 32 30 33", "Within europe level1:30203", "Within world level2:430203",
		"International +493023125203", "National national:3023125203", "Local subscriber:23125203",
		"On an outside line e164:03023125203", "Alias x121:26245300012345", "nsap:59fff493023125203f",
		"berlin 203 london 730203 munich 730203 newyork 8430203",
	)
}

func TestRegionTree(t *testing.T) {
	r := example(t, `
		INSERT INTO regions VALUES ('annex', 'europe', 0, '31');
		INSERT INTO numbers (number, exchange, region) VALUES ('431201', 'berlin', 'annex');`).page("/regions")
	r.says("world no code level 2 · 13 numbers", "annex code 31 level 0 · 1 number starting 431 site berlin", "4302xx +4930231252xx")
	if got := strings.Join(r.find(`<strong>(\w+)`), " "); got != "world america newyork europe annex berlin london munich" {
		t.Errorf("the tree is walked as %s", got)
	}
}

package console_test

import (
	"slices"
	"testing"
)

func prefixes(r reply) []string { return r.find(`<th scope="row"><span class="digits">(\w+)`) }

func TestRoutesForAPrefix(t *testing.T) {
	s := example(t, `UPDATE trunks SET enabled = 0 WHERE name = 'muc-main';`)
	s.page("/routes?exchange=berlin&prefix=%2B49+171+3920012").says(
		"offers now for 491713920012 Prefix Site Trunk Priority Cost Terms 49 berlin ber-main public 2 0.01 4917 berlin ber-cheap public 2 0.09",
	).omits("muc-main")
	s.page("/routes?plan=pnp&prefix=4891").says("48915 munich muc-old tie").omits("ber-cheap")
	s.page("/routes?exchange=munich").says("any munich muc-main public 1 0 switched off")
}

func TestRoutesInPages(t *testing.T) {
	s := example(t, `
		WITH RECURSIVE n(i) AS (SELECT 33000 UNION ALL SELECT i + 1 FROM n WHERE i < 33499)
		INSERT INTO routes (trunk, prefix) SELECT name, i FROM n, trunks WHERE name IN ('ber-main', 'lon-main') OR name = 'ber-cheap' AND i % 2;`)
	var all []string
	for target := "/routes?prefix=33"; target != ""; {
		r := s.page(target)
		if len(prefixes(r)) > 102 {
			t.Fatalf("%s has %d routes", target, len(prefixes(r)))
		}
		all, target = append(all, prefixes(r)...), r.next()
	}
	if len(all) != 1250 || !slices.IsSorted(all) {
		t.Errorf("the pages hold %d routes, want all 1250 in order: %v", len(all), all)
	}
}

const millionRoutes = `
	WITH RECURSIVE n(i) AS (SELECT 33000000 UNION ALL SELECT i + 1 FROM n WHERE i < 33999999)
	INSERT INTO routes (trunk, prefix) SELECT 'ber-cheap', i FROM n;`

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
	s.page("/routes?prefix=33199001234").says("33199001 berlin ber-cheap")
}

func BenchmarkPageOfAMillionRoutes(b *testing.B) {
	s := example(b, millionRoutes)
	s.eventually("/findings", "errors")
	for b.Loop() {
		s.page("/routes?prefix=335")
	}
}

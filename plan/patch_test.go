package plan_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"pinx/plan"
	"pinx/store"
)

// reload makes an edit, and returns the plan as a running router has it and as a new one would.
func reload(t *testing.T, path string, loader *store.Loader, edit string) (patched, full *plan.Plan) {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%s: %v", edit, err)
		}
	}
	tx, err := store.Edit(t.Context(), path)
	must(err)
	_, err = tx.Conn().ExecContext(t.Context(), edit)
	must(err)
	must(tx.Commit(t.Context(), "edit"))
	tx.Close()
	tx, err = store.View(t.Context(), path)
	must(err)
	defer tx.Close()
	patched, err = loader.Plan(t.Context(), tx)
	must(err)
	full, err = tx.Plan(t.Context())
	must(err)
	return patched, full
}

// summary lists all that a patch may change.
func summary(p *plan.Plan) (lines []string) {
	for _, e := range p.Entities {
		lines = append(lines, fmt.Sprint(e.Number, e.E164, e.Name, e.Hunt, e.RingSeconds, e.MSNDigits, e.Service, p.Entity(e.Number) == e))
	}
	for _, x := range p.Exchanges {
		for _, l := range x.Trunks {
			lines = append(lines, fmt.Sprint(l.Name, slices.Contains(x.Carrying(plan.RouteE164), l), slices.Collect(l.Trunk.Routes(plan.RouteE164))))
		}
	}
	return lines
}

func TestPatchedPlanIsTheCompiledOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := store.Create(t.Context(), path, store.ExampleSQL); err != nil {
		t.Fatal(err)
	}
	var loader store.Loader
	r, patches := rand.New(rand.NewPCG(17, 1)), 0
	prior, _ := reload(t, path, &loader, `UPDATE trunks SET attendant = '430200' WHERE name = 'ber-main';
		INSERT INTO forwards (number, reason, target) VALUES ('430201', 'busy', '430202')`)
	for i := range 40 {
		prefix := fmt.Sprint(r.IntN(1000) + 4000)[:r.IntN(5)]
		edit := []string{
			fmt.Sprintf(`INSERT OR REPLACE INTO routes (trunk, prefix, cost) VALUES ('ber-cheap', '%s', %d)`, prefix, i),
			fmt.Sprintf(`INSERT OR REPLACE INTO routes (trunk, prefix, valid_from) VALUES ('ber-cheap', '%s', '2027-01-01')`, prefix),
			fmt.Sprintf(`DELETE FROM routes WHERE trunk = 'ber-cheap' AND prefix GLOB '%s*'`, prefix),
			fmt.Sprintf(`UPDATE numbers SET name = 'n%d', ring_seconds = 1 + %[1]d WHERE number GLOB '43020*'`, i),
			fmt.Sprintf(`UPDATE numbers SET e164 = nullif('+4930231257%02d', '+4930231257%02d') WHERE number = '430202'`, i, i|1),
		}[r.IntN(5)]
		before := summary(prior)
		patched, full := reload(t, path, &loader, edit)
		if !slices.Equal(summary(patched), summary(full)) || !slices.Equal(summary(prior), before) {
			t.Fatalf("%s\n got %q\nwant %q", edit, summary(patched), summary(full))
		}
		if patched.Regions[0] == prior.Regions[0] {
			patches++
			old := objects(prior)
			for pointer, kind := range objects(patched) {
				if old[pointer] != nil {
					t.Fatalf("after %s the new plan points to a %s of the old", edit, kind)
				}
			}
		}
		prior = patched
	}
	if patches < 15 || patches == 40 {
		t.Errorf("%d of the edits were patched", patches)
	}
}

// objects finds every exchange, line, entity and switch that can be reached from a plan.
func objects(p *plan.Plan) map[uintptr]reflect.Type {
	found, seen := map[uintptr]reflect.Type{}, map[uintptr]bool{}
	var walk func(v reflect.Value)
	walk = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			if v.IsNil() || seen[v.Pointer()] || v.Type().Elem().PkgPath() != "pinx/plan" {
				return
			}
			if seen[v.Pointer()] = true; slices.Contains([]string{"Exchange", "Line", "Entity", "Switch"}, v.Type().Elem().Name()) {
				found[v.Pointer()] = v.Type()
			}
			walk(v.Elem())
		case reflect.Struct:
			for _, field := range v.Fields() {
				walk(field)
			}
		case reflect.Slice, reflect.Array, reflect.Map:
			for key, element := range v.Seq2() {
				walk(key)
				walk(element)
			}
		}
	}
	walk(reflect.ValueOf(p))
	return found
}

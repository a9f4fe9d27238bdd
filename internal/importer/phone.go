package importer

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"pinx/internal/importer/sheet"
	"pinx/number"
	"pinx/plan"
	"pinx/store"
)

// phone is an access together with its default number.
type phone struct {
	extension string // for a reader
	number    string // the key of numbers
	access    string // the key of accesses

	name, e164                                   string
	endpoint, emergency, class, clir, dialString string
	handling                                     handling
}

func (p phone) what() string { return "extension " + p.extension }

func (p phone) terms() string {
	return terms(append([]string{"endpoint", p.endpoint, "name", quoted(p.name), "public number", p.e164, "emergency caller", p.emergency,
		"class", quoted(p.class), "clir", strings.TrimPrefix(p.clir, "allowed"), "dial string", quoted(p.dialString)}, p.handling.terms()...)...)
}

// extensionOf returns the local number of an entity, or its full one if it has none at an exchange.
func extensionOf(x *plan.Exchange, n number.Number) string {
	if x.Region != nil && n.Kind() != number.International {
		if local, ok := strings.CutPrefix(n.Digits(), x.Region.Prefix); ok && local != "" {
			return local
		}
	}
	return n.String()
}

// phones returns an exchange's phones, by number and endpoint. An access with no number of its own is none.
func (db *database) phones(x *plan.Exchange) (phones []phone) {
	var p phone
	db.each(`SELECT n.number, a.name, coalesce(n.name, ''), coalesce(n.e164, ''), coalesce(nullif(a.endpoint, ''), a.name) AS endpoint,
			coalesce(a.emergency_caller, ''), coalesce(a.class, ''), a.clir, coalesce(a.dial_string, '')
		FROM accesses a JOIN numbers n ON n.number = coalesce(a.default_number, (SELECT min(number) FROM assignments WHERE access = a.name))
		WHERE a.exchange = ?1 AND n.exchange = ?1 AND n.number NOT GLOB 'nsap:*' ORDER BY length(n.number), n.number, endpoint`,
		[]any{x.Name}, []any{&p.number, &p.access, &p.name, &p.e164, &p.endpoint, &p.emergency, &p.class, &p.clir, &p.dialString},
		func() {
			e := x.Line(p.endpoint).Access.Default
			p.extension, p.handling = extensionOf(x, e.Number), handlingOf(e)
			phones = append(phones, p)
		})
	return phones
}

// writePhone changes one phone into another. Either may be nil.
func (db *database) writePhone(x *plan.Exchange, before, after *phone) error {
	subject := after
	switch {
	case after == nil:
		subject = before
		db.exec(`DELETE FROM assignments WHERE access = ?`, before.access)
		db.exec(`DELETE FROM accesses WHERE name = ?`, before.access)
	case before == nil:
		db.exec(`INSERT INTO numbers (number, exchange) SELECT ?1, ?2 WHERE NOT EXISTS (SELECT 1 FROM numbers WHERE number = ?1)`, after.number, x.Name)
		db.exec(`INSERT INTO accesses (name, exchange, default_number, endpoint, emergency_caller, class, clir, dial_string)
			VALUES (?, ?, ?, ?, nullif(?, ''), nullif(?, ''), ?, nullif(?, ''))`,
			after.access, x.Name, after.number, after.endpoint, after.emergency, after.class, after.clir, after.dialString)
		db.exec(`INSERT INTO assignments (number, access) VALUES (?, ?)`, after.number, after.access)
	default:
		db.exec(`UPDATE accesses SET endpoint = ?, emergency_caller = nullif(?, ''), class = nullif(?, ''), clir = ?, dial_string = nullif(?, '')
			WHERE name = ?`, after.endpoint, after.emergency, after.class, after.clir, after.dialString, after.access)
	}
	if after != nil {
		db.exec(`UPDATE numbers SET name = nullif(?, ''), e164 = nullif(?, '') WHERE number = ?`, after.name, after.e164, after.number)
	}
	if db.err != nil {
		return fmt.Errorf("%s: %w", subject.what(), db.err)
	}
	return nil
}

// dropNumber deletes a removed phone's number, with its forwards and its places in groups, unless it still has a use.
func (db *database) dropNumber(p *phone) error {
	const unused = ` AND EXISTS (SELECT 1 FROM numbers WHERE number = ?1 AND service IS NULL AND second_stage IS NULL)
		AND NOT EXISTS (SELECT 1 FROM assignments WHERE number = ?1) AND NOT EXISTS (SELECT 1 FROM members WHERE number = ?1)
		AND NOT EXISTS (SELECT 1 FROM accesses WHERE default_number = ?1)`
	db.exec(`DELETE FROM forwards WHERE number = ?1`+unused, p.number)
	db.exec(`DELETE FROM members WHERE member = ?1`+unused, p.number)
	db.exec(`DELETE FROM numbers WHERE number = ?1`+unused, p.number)
	if db.err != nil {
		return fmt.Errorf("%s cannot be removed: %w", p.what(), db.err)
	}
	return nil
}

// ExportExtensions writes an exchange's phones as a list of extensions. The columns of call handling
// are there only if some phone has any.
func ExportExtensions(ctx context.Context, tx *store.Tx, choose Chooser, w io.Writer) error {
	db := open(ctx, tx)
	p, x, err := db.exchange(choose)
	if err != nil {
		return err
	}
	phones := db.phones(x)
	if err := db.close(); err != nil {
		return err
	}
	headings := []string{"extension", "name", "endpoint", "e164", "emergency_caller", "class", "clir", "dial_string"}
	if slices.ContainsFunc(phones, func(p phone) bool { return p.handling.voicemail || p.handling.targets != handling{}.targets }) {
		headings = append(headings, "voicemail", outcomes[0].field, outcomes[1].field, outcomes[2].field, "ring_seconds")
	}
	out := sheet.NewWriter(w, headings...)
	for _, each := range phones {
		cells := []string{each.extension, each.name, each.endpoint, x.Line(each.endpoint).Access.Default.E164.String(), each.emergency,
			cmp.Or(each.class, none), each.clir, each.dialString}
		out.Row(append(cells, each.handling.cells(p, x)...)[:len(headings)]...)
	}
	return out.Flush()
}

package store

import (
	"fmt"
	"testing"
)

func TestTheSourceTellsWhatHasChanged(t *testing.T) {
	const many = `WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 3999)
		INSERT INTO routes (trunk, prefix) SELECT 'ber-cheap', i FROM n`
	path, _ := olderPlan(t)
	for statements, want := range map[string]string{
		`UPDATE numbers SET name = 'Hall' WHERE number = '430401'`:                                                                   "numbers [430401] true: [430401 Hall]; routes true:",
		`INSERT INTO numbers (number, exchange) VALUES ('4309', 'berlin'); UPDATE numbers SET number = '4308' WHERE number = '4309'`: "numbers [4308 4309] true: [4308 ]; routes true:",
		`DELETE FROM routes WHERE trunk = 'ber-cheap' AND prefix = '1'; UPDATE routes SET cost = 2 WHERE trunk = 'ber-main';
		 INSERT INTO routes (trunk, prefix, valid_from) VALUES ('ber-cheap', '33', ''), ('ber-cheap', '33', '2030-01-01')`: "numbers [] true:; routes true: e164 1=0 e164 33=2",
		many: "numbers [] true:; routes false:",
		`DELETE FROM aliases; DELETE FROM changes`: "numbers [] false:; routes false:",
		`DROP TRIGGER pinx_numbers_update`:         "numbers [] false:; routes false:",
	} {
		tx := mustGet(Edit(t.Context(), path))
		then := mustGet(tx.markAt(t.Context(), tx.start))
		mustGet(tx.conn.ExecContext(t.Context(), statements))
		s := &source{ctx: t.Context(), conn: tx.conn, since: mustGet(tx.differenceSince(t.Context(), then, mustGet(tx.Revision(t.Context()))))}

		keys, known := s.Changed("numbers")
		got := fmt.Sprintf("numbers %v %v:", keys, known)
		for _, key := range keys {
			for row := range s.RowsOf("numbers", []string{"number"}, []string{"name"}, key) {
				got += fmt.Sprint(" ", row)
			}
		}
		changed, known := s.ChangedRoutes("ber-cheap")
		if got += fmt.Sprintf("; routes %v:", known); known {
			for key, routes := range changed {
				got += fmt.Sprintf(" %s %s=%d", key.Plan, key.Prefix, len(routes))
			}
		}
		if tx.Close(); got != want || s.err != nil {
			t.Errorf("%s\n got %s, %v\nwant %s", statements, got, s.err, want)
		}
	}
}

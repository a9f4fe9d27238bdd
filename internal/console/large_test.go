package console_test

import (
	"testing"

	"pinx/internal/console"
)

// largeNetwork has 100 sites around a hub, 50,000 numbers with voicemail, and a million named routes.
const largeNetwork = `
	INSERT INTO regions (name, level) VALUES ('all', 1);
	WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 199) INSERT INTO regions SELECT 'site' || i, 'all', 0, i FROM n;
	INSERT INTO dial_plans VALUES ('gb');
	INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('gb', '', '3XXX', 'local'), ('gb', '7', 'X.', 'level1'), ('gb', '9', 'X.', 'public');
	INSERT INTO exchanges (name, region, country, dial_plan, emergency_caller) SELECT name, name, 'GB', 'gb', '+442079460' || code FROM regions WHERE level = 0;
	INSERT INTO trunks (name, exchange, kind, peer) SELECT 'to' || name, 'site100', 'tie', name FROM exchanges WHERE name <> 'site100';
	INSERT INTO trunks (name, exchange, kind, peer) SELECT 'from' || name, name, 'tie', 'site100' FROM exchanges WHERE name <> 'site100';
	INSERT INTO routes (trunk, plan, prefix) SELECT name, 'pnp', substr(peer, 5) FROM trunks WHERE exchange = 'site100';
	INSERT INTO routes (trunk, plan) SELECT name, column1 FROM trunks, (VALUES ('pnp'), ('e164'), ('emergency')) WHERE peer = 'site100';
	INSERT INTO classes (name) VALUES ('staff'), ('internal');
	INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '', 1), ('staff', '449', 0);
	CREATE TEMP TABLE desks AS WITH RECURSIVE n(i) AS (SELECT 3000 UNION ALL SELECT i + 1 FROM n WHERE i < 3499)
		SELECT substr(name, 5) || i AS number, name AS site, i FROM exchanges, n;
	INSERT INTO numbers (number, exchange, name) SELECT number, site, 'Desk ' || i FROM desks;
	INSERT INTO accesses (name, exchange, endpoint, class) SELECT number, site, i, iif(i % 9, 'staff', 'internal') FROM desks;
	INSERT INTO assignments (number, access) SELECT number, number FROM desks;
	INSERT INTO forwards (number, reason, target) SELECT number, 'unanswered', 'service:leave-message' FROM desks;
	DROP TABLE desks;
	INSERT INTO switches (name, exchange) SELECT name, name FROM exchanges;
	INSERT INTO trunks (name, exchange) VALUES ('ber-cheap', 'site100');
	INSERT INTO routes (trunk, plan) VALUES ('ber-cheap', 'e164'), ('ber-cheap', 'emergency');` + millionRoutes

func BenchmarkPagesOfALargePlan(b *testing.B) {
	s := serve(b, largeNetwork, console.Guard{})
	s.eventually("/v1/status", `"checked":true`)
	for name, target := range map[string]string{
		"call": "/?exchange=site110&dialled=71003001", "directory": "/directory?q=desk", "number": "/number?n=level1:1003001",
		"trunks": "/trunks", "rules": "/rules", "classes": "/classes", "history": "/history", "guide": "/guide",
		"routes": "/routes?prefix=335", "routes by a common name": "/routes?name=france", "routes by an absent name": "/routes?name=atlantis",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s.page(target)
			}
		})
	}
}

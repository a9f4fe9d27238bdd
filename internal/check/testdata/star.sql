-- A hub and 29 branches with 100 numbers each: too many pairs for each to be tried.
CREATE TEMP TABLE n AS WITH RECURSIVE up(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM up WHERE i < 99) SELECT i FROM up;
INSERT INTO regions (name, level) VALUES ('all', 1);
INSERT INTO regions SELECT 'site' || i, 'all', 0, i FROM n WHERE i BETWEEN 10 AND 39;
INSERT INTO dial_plans VALUES ('de');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES
  ('de', '', '2XX', 'local'), ('de', '7', 'X.', 'level1'), ('de', '0', 'X.', 'public');
INSERT INTO exchanges (name, region, country, dial_plan, emergency_caller)
  SELECT name, name, 'DE', 'de', '+4930231252' || code FROM regions WHERE level = 0;
INSERT INTO numbers (number, exchange) SELECT code || (200 + i), name FROM regions, n WHERE level = 0;
INSERT INTO classes (name) VALUES ('all');
INSERT INTO class_rules (class) VALUES ('all');
INSERT INTO accesses (name, exchange, class) SELECT number, exchange, 'all' FROM numbers;
INSERT INTO assignments (number, access) SELECT number, number FROM numbers;
INSERT INTO trunks (name, exchange, default_caller) SELECT 'out-' || name, name, emergency_caller FROM exchanges;
INSERT INTO routes (trunk, plan) SELECT name, column1 FROM trunks, (VALUES ('e164'), ('emergency'));
INSERT INTO trunks (name, exchange, kind, peer) SELECT 'up-' || name, name, 'tie', 'site10' FROM exchanges WHERE name <> 'site10';
INSERT INTO trunks (name, exchange, kind, peer) SELECT 'down-' || name, 'site10', 'tie', name FROM exchanges WHERE name <> 'site10';
INSERT INTO routes (trunk, plan, prefix) SELECT name, 'pnp', iif(peer = 'site10', '', substr(peer, 5)) FROM trunks WHERE kind = 'tie';
INSERT INTO aliases SELECT emergency_caller, substr(name, 5) || '200' FROM exchanges;

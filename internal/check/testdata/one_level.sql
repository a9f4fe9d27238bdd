-- Three British sites in one region, with a tie between each two. Leeds has no carrier of its own.
INSERT INTO regions (name) VALUES ('all');
INSERT INTO dial_plans VALUES ('gb');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('gb', '', '[2-5]XX', 'local'), ('gb', '9', 'X.', 'public');
INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone) VALUES
  ('london',  'all', 'GB', '20',  'gb', '+442079460200', 'Europe/London'),
  ('leeds',   'all', 'GB', '113', 'gb', '+441134960300', 'Europe/London'),
  ('bristol', 'all', 'GB', '117', 'gb', '+441174960400', 'Europe/London');
INSERT INTO ddi_ranges VALUES ('2', '+4420794602', 2), ('3', '+4411349603', 2), ('4', '+4411749604', 2);
INSERT INTO numbers (number, exchange) VALUES ('201', 'london'), ('202', 'london'), ('301', 'leeds'), ('401', 'bristol');
INSERT INTO classes (name) VALUES ('all');
INSERT INTO class_rules (class) VALUES ('all');
INSERT INTO accesses (name, exchange, class) SELECT number, exchange, 'all' FROM numbers;
INSERT INTO assignments (number, access) SELECT number, number FROM numbers;
INSERT INTO trunks (name, exchange, kind, peer)
  SELECT a.name || '-' || b.name, a.name, 'tie', b.name FROM exchanges a JOIN exchanges b ON a.name <> b.name;
INSERT INTO routes (trunk, plan, prefix)
  SELECT DISTINCT t.name, 'pnp', substr(n.number, 1, 1) FROM trunks t JOIN numbers n ON n.exchange = t.peer;
INSERT INTO trunks (name, exchange, default_caller) VALUES
  ('london-out', 'london', '+442079460200'), ('bristol-out', 'bristol', '+441174960400');
INSERT INTO trunk_ranges VALUES ('london-out', '+4420794602'), ('london-out', '+4411349603'), ('bristol-out', '+4411749604');
INSERT INTO routes (trunk, plan) VALUES
  ('london-out', 'e164'), ('london-out', 'emergency'), ('bristol-out', 'e164'), ('bristol-out', 'emergency'),
  ('leeds-london', 'e164'), ('leeds-london', 'emergency');
INSERT INTO aliases VALUES ('+442079460200', '201'), ('+441134960300', '301'), ('+441174960400', '401');

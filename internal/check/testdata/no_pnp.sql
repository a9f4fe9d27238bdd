-- Two sites that know each other by their public numbers alone.
INSERT INTO dial_plans VALUES ('fr'), ('au');
INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means) VALUES
  ('fr', '2', 'XX', '+331990012', 'public'), ('fr', '0', 'X.', '', 'public'),
  ('au', '2', 'XX', '+612555012', 'public'), ('au', '0', 'X.', '', 'public');
INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller) VALUES
  ('paris', 'FR', NULL, 'fr', '+33199001200'), ('sydney', 'AU', '2', 'au', '+61255501200');
INSERT INTO numbers (number, exchange) VALUES ('+33199001201', 'paris'), ('+33199001202', 'paris'), ('+61255501201', 'sydney');
INSERT INTO classes (name) VALUES ('all');
INSERT INTO class_rules (class) VALUES ('all');
INSERT INTO accesses (name, exchange, class) SELECT substr(number, 2), exchange, 'all' FROM numbers;
INSERT INTO assignments (number, access) SELECT number, substr(number, 2) FROM numbers;
INSERT INTO trunks (name, exchange, kind, peer) VALUES
  ('paris-sydney', 'paris', 'tie', 'sydney'), ('sydney-paris', 'sydney', 'tie', 'paris'),
  ('paris-out', 'paris', 'public', NULL), ('sydney-out', 'sydney', 'public', NULL);
INSERT INTO trunk_ranges VALUES ('paris-out', '+331990012'), ('sydney-out', '+612555012');
INSERT INTO routes (trunk, plan, prefix, priority) VALUES
  ('paris-sydney', 'e164', '612555012', 1), ('sydney-paris', 'e164', '331990012', 1),
  ('paris-out', 'e164', '', 2), ('paris-out', 'emergency', '', 1), ('sydney-out', 'e164', '', 2), ('sydney-out', 'emergency', '', 1);
INSERT INTO aliases VALUES ('+33199001200', '+33199001201'), ('+61255501200', '+61255501201');

-- One office, whose phones are real.

INSERT INTO dial_plans (name) VALUES ('office');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('office', '',     '[23]XX', 'local',   NULL),
  ('office', '0',    'X.',     'public',  NULL),
  ('office', '*31#', '.',      'hide',    NULL),
  ('office', '*21',  '!',      'forward', NULL),
  ('office', '*76',  '',       'dnd',     NULL),
  ('office', '*50',  '',       'switch',  'night');

INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller, time_zone) VALUES
  ('berlin', 'DE', '30', 'office', '+493023125200', 'Europe/Berlin');

INSERT INTO numbers (number, exchange, name) VALUES
  ('200', 'berlin', 'Reception'), ('201', 'berlin', 'Anna'), ('202', 'berlin', 'Bob');
INSERT INTO numbers (number, exchange, name, hunt) VALUES ('300', 'berlin', 'Sales', 'parallel');
INSERT INTO numbers (number, exchange, name, ring_seconds) VALUES ('301', 'berlin', 'Help desk', 2);
INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES ('2', '+4930231252', 2);

INSERT INTO classes (name) VALUES ('staff');
INSERT INTO class_rules (class, prefix, kind, allow) VALUES ('staff', '', '', 1);

INSERT INTO accesses (name, exchange, default_number, class) VALUES
  ('reception', 'berlin', '200', 'staff'), ('201', 'berlin', '201', 'staff'), ('202', 'berlin', '202', 'staff');
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;
INSERT INTO assignments (number, access) VALUES ('300', '201'), ('300', '202'), ('301', '202');

INSERT INTO switches (name, exchange) VALUES ('night', 'berlin');
INSERT INTO forwards (number, reason, target, switch) VALUES
  ('200', 'always',     '201',                   'night'),
  ('201', 'unanswered', 'service:leave-message', NULL),
  ('301', 'no-answer',  '200',                   NULL);

INSERT INTO trunks (name, exchange, format, default_caller) VALUES ('carrier', 'berlin', 'e164', '+493023125200');
INSERT INTO trunk_ranges (trunk, prefix) VALUES ('carrier', '+493023125');
INSERT INTO routes (trunk, plan, prefix) VALUES ('carrier', 'e164', ''), ('carrier', 'emergency', '');

-- Two offices outside Germany, with no private numbering plan.

INSERT INTO dial_plans (name) VALUES ('office');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('office', '9', 'X.', 'public');

INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller) VALUES
  ('washington', 'US', '202', 'office', '+12025550100'),
  ('milan',      'IT', NULL,  'office', '+390212345100');

INSERT INTO classes (name) VALUES ('national');
INSERT INTO class_rules (class, country, allow) VALUES ('national', 'US', 1);

INSERT INTO numbers (number, exchange) VALUES ('+12025550101', 'washington'), ('+390212345101', 'milan');
INSERT INTO accesses (name, exchange, endpoint, default_number, class) VALUES
  ('washington-101', 'washington', '101', '+12025550101',  'national'),
  ('milan-101',      'milan',      '101', '+390212345101', NULL);
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;

INSERT INTO trunks (name, exchange, format) VALUES
  ('us-carrier', 'washington', 'international'), ('it-carrier', 'milan', 'national');
INSERT INTO routes (trunk, plan) SELECT name, column1 FROM trunks, (VALUES ('e164'), ('emergency'));

-- One site in the US, with no regions: extensions are the complete numbers.
INSERT INTO dial_plans VALUES ('office');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('office', '', '[1-8]XX', 'local'), ('office', '9', 'X.', 'public');
INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller) VALUES ('main', 'US', '202', 'office', '+12025550100');
INSERT INTO ddi_ranges VALUES ('2', '+120255501', 2);
INSERT INTO numbers (number, exchange) VALUES ('200', 'main'), ('201', 'main'), ('301', 'main');
INSERT INTO classes (name) VALUES ('all');
INSERT INTO class_rules (class) VALUES ('all');
INSERT INTO accesses (name, exchange, class) SELECT number, exchange, 'all' FROM numbers;
INSERT INTO assignments (number, access) SELECT number, number FROM numbers;
INSERT INTO trunks (name, exchange, default_caller) VALUES ('carrier', 'main', '+12025550100');
INSERT INTO routes (trunk, plan) VALUES ('carrier', 'e164'), ('carrier', 'emergency');

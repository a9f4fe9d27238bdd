-- The files in fallback-release1 are what the first release exported from this plan.
INSERT INTO dial_plans (name) VALUES ('office');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('office', '', '2XX', 'local'), ('office', '0', 'X.', 'public');
INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller) VALUES ('berlin', 'DE', '30', 'office', '+493023125200');
INSERT INTO numbers (number, exchange, name) VALUES ('201', 'berlin', 'Accounts'), ('202', 'berlin', 'Sales'), ('205', 'berlin', 'Stores');
INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES ('2', '+4930231252', 2);
INSERT INTO accesses (name, exchange, default_number) SELECT number, exchange, number FROM numbers;
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;
INSERT INTO trunks (name, exchange, format) VALUES ('carrier-a', 'berlin', 'e164');
INSERT INTO trunk_ranges (trunk, prefix) VALUES ('carrier-a', '+493023125');
INSERT INTO routes (trunk, plan) VALUES ('carrier-a', 'e164'), ('carrier-a', 'emergency');

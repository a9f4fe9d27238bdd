-- A carrier for each habit. Frankfurt's +49 69 90007xxx leaves by them.
INSERT INTO trunks (name, exchange, format, default_caller) VALUES
  ('habit-forms',     'berlin', 'e164', '+493023125200'),
  ('habit-called',    'berlin', 'e164', '+493023125200'),
  ('habit-diversion', 'berlin', 'e164', '+493023125200'),
  ('habit-preferred', 'berlin', 'e164', '+493023125200');
UPDATE trunks SET caller_format = 'national', inbound_prefix = '77#', attendant = '430201' WHERE name = 'habit-forms';
UPDATE trunks SET called_from = 'p-called-party-id'        WHERE name = 'habit-called';
UPDATE trunks SET called_from = 'diversion', diversion = 1 WHERE name = 'habit-diversion';
UPDATE trunks SET called_from = 'p-preferred-identity'     WHERE name = 'habit-preferred';
INSERT INTO routes (trunk, prefix) VALUES ('habit-forms', '4969900071'), ('habit-diversion', '4969900072');

INSERT INTO numbers (number, exchange, name) VALUES ('430380', 'berlin', 'Away'), ('430381', 'berlin', 'Wary');
INSERT INTO assignments (number, access) VALUES ('430380', '205'), ('430381', '205');
INSERT INTO forwards (number, target, caller) VALUES ('430380', '+496990007212', ''), ('430381', 'busy', 'verstat-failed');

-- A pinx plan, written by `planctl dump`.
BEGIN;

INSERT INTO regions (name, parent, level, code) VALUES
  ('world', NULL, 2, ''),
  ('america', 'world', 1, '1'),
  ('europe', 'world', 1, '4'),
  ('berlin', 'europe', 0, '30'),
  ('london', 'europe', 0, '20'),
  ('munich', 'europe', 0, '891'),
  ('newyork', 'america', 0, '');

INSERT INTO dial_plans (name) VALUES
  ('de'),
  ('gb'),
  ('us');

INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means, target, preferred) VALUES
  ('de', '', '[2-5]XX', '', 'local', NULL, 0),
  ('de', '#31#', '.', '', 'show', NULL, 0),
  ('de', '*31#', '.', '', 'hide', NULL, 0),
  ('de', '*7', 'X.', '', 'x121', NULL, 0),
  ('de', '*98', '', '', 'service', 'voicemail', 0),
  ('de', '0', 'X.', '', 'public', NULL, 0),
  ('de', '6', 'XX', '', 'abbreviated', NULL, 0),
  ('de', '7', 'X.', '', 'level1', NULL, 0),
  ('de', '8', 'X.', '', 'level2', NULL, 0),
  ('gb', '', '[2-5]XX', '', 'local', NULL, 0),
  ('gb', '141', '.', '', 'hide', NULL, 0),
  ('gb', '7', 'X.', '', 'level1', NULL, 0),
  ('gb', '8', 'X.', '', 'level2', NULL, 0),
  ('gb', '9', 'X.', '', 'public', NULL, 0),
  ('us', '', '[2-5]XXX', '', 'local', NULL, 0),
  ('us', '*67', '.', '', 'hide', NULL, 0),
  ('us', '8', 'X.', '', 'level2', NULL, 0),
  ('us', '9', 'X.', '', 'public', NULL, 0);

INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone, international_prefix, max_digits, max_hops, e164_escape) VALUES
  ('berlin', 'berlin', 'DE', '30', 'de', '+493023125200', NULL, NULL, 15, 16, 0),
  ('london', 'london', 'GB', '20', 'gb', '+442079460200', NULL, NULL, 15, 16, 0),
  ('munich', 'munich', 'DE', '89', 'de', '+498999998200', NULL, NULL, 15, 16, 0),
  ('newyork', 'newyork', 'US', '212', 'us', '+12125550100', NULL, NULL, 15, 16, 0);

INSERT INTO numbers (number, exchange, name, e164, hunt, service, region, ring_seconds, msn_format, msn_digits, second_stage) VALUES
  ('12001', 'newyork', 'Desk 2001', '+12125550101', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('420201', 'london', 'Desk 201', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430200', 'berlin', 'Reception', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430201', 'berlin', 'Desk 201', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430202', 'berlin', 'Desk 202', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430203', 'berlin', 'Fax 203', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430204', 'berlin', 'Büro 204', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430300', 'berlin', 'Support', NULL, 'serial', NULL, NULL, NULL, NULL, NULL, NULL),
  ('430401', 'berlin', 'Hall', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  ('430500', 'berlin', 'Conference', NULL, NULL, 'conference', NULL, NULL, NULL, NULL, NULL),
  ('4891201', 'munich', 'Desk 201', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);

INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES
  ('4202', '+4420794602', 2),
  ('4302', '+4930231252', 2),
  ('4303', '+4930231253', 2),
  ('48912', '+4989999982', 2);

INSERT INTO aliases (alias, number) VALUES
  ('+493023125999', '430300'),
  ('abbreviated:10', '12001'),
  ('abbreviated:11', '+441134960123'),
  ('x121:26245300012345', '430203');

INSERT INTO classes (name) VALUES
  ('guests'),
  ('internal'),
  ('staff');

INSERT INTO class_rules (class, prefix, allow, country, kind) VALUES
  ('staff', '', 1, '', ''),
  ('staff', '449', 0, '', ''),
  ('staff', '49900', 0, '', '');

INSERT INTO accesses (name, exchange, endpoint, default_number, identity, clir, colr, override, class, format, region, clip, colp, subaddress, emergency_caller, dial_string, room) VALUES
  ('ber-201', 'berlin', '201', '430201', 'fixed', 'allowed', 'allowed', 0, 'staff', 'dialled', NULL, 1, 0, NULL, NULL, NULL, 'C7'),
  ('ber-202', 'berlin', '202', '430202', 'msn', 'allowed', 'allowed', 0, 'staff', 'dialled', NULL, 1, 1, NULL, NULL, NULL, 'B202'),
  ('ber-204', 'berlin', '204', '430204', 'unscreened', 'restricted', 'permanent', 0, 'staff', 'explicit', NULL, 1, 1, NULL, NULL, NULL, 'B204'),
  ('ber-lobby', 'berlin', 'lobby', '430401', 'fixed', 'allowed', 'allowed', 0, 'internal', 'dialled', NULL, 0, 1, NULL, NULL, NULL, 'Blobby'),
  ('ber-reception', 'berlin', 'reception', '430200', 'fixed', 'allowed', 'allowed', 1, 'staff', 'dialled', NULL, 1, 1, NULL, NULL, NULL, 'Breception'),
  ('lon-201', 'london', '201', '420201', 'fixed', 'allowed', 'allowed', 0, 'staff', 'dialled', NULL, 1, 1, NULL, NULL, NULL, NULL),
  ('muc-201', 'munich', '201', '4891201', 'fixed', 'permanent', 'allowed', 0, 'staff', 'dialled', NULL, 1, 1, NULL, NULL, NULL, NULL),
  ('nyc-2001', 'newyork', '2001', '12001', 'fixed', 'allowed', 'allowed', 0, 'staff', 'dialled', NULL, 1, 1, NULL, NULL, NULL, NULL);

INSERT INTO assignments (number, access, position) VALUES
  ('12001', 'nyc-2001', 1),
  ('420201', 'lon-201', 1),
  ('430200', 'ber-reception', 1),
  ('430201', 'ber-201', 1),
  ('430202', 'ber-202', 1),
  ('430203', 'ber-202', 1),
  ('430204', 'ber-204', 1),
  ('430300', 'ber-201', 2),
  ('430300', 'ber-202', 1),
  ('430401', 'ber-lobby', 1),
  ('4891201', 'muc-201', 1);

INSERT INTO trunks (name, exchange, endpoint, kind, peer, format, trusted, unscreened, default_caller, enabled, max_channels, tech_prefix, dial_string, attendant, called_from, privacy_off, own_callers, far_end, max_subaddress, access_number, escape_digit, x121_prefix, long_caller, diversion) VALUES
  ('ber-cheap', 'berlin', 'carrier-b', 'public', NULL, 'national', 0, 1, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('ber-lon', 'berlin', 'london', 'tie', 'london', 'complete', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('ber-main', 'berlin', 'carrier-a', 'public', NULL, 'e164', 1, 0, '+493023125200', 1, 60, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', 'never'),
  ('ber-muc', 'berlin', 'munich', 'tie', 'munich', 'explicit', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('ber-x25', 'berlin', 'x25', 'gateway', NULL, 'explicit', 0, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('ber-x25old', 'berlin', 'x25old', 'gateway', NULL, 'x121-escape', 0, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('lon-ber', 'london', 'berlin', 'tie', 'berlin', 'complete', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('lon-main', 'london', 'carrier', 'public', NULL, 'national', 1, 0, '+442079460200', 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('lon-nyc', 'london', 'newyork', 'tie', 'newyork', 'explicit', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('muc-ber', 'munich', 'berlin', 'tie', 'berlin', 'explicit', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('muc-main', 'munich', 'carrier', 'public', NULL, 'international', 1, 0, '+498999998200', 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('muc-old', 'munich', 'oldpbx', 'tie', NULL, 'complete', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('nyc-lon', 'newyork', 'london', 'tie', 'london', 'explicit', 1, 0, NULL, 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL),
  ('nyc-main', 'newyork', 'carrier', 'public', NULL, 'e164', 1, 0, '+12125550100', 1, NULL, NULL, NULL, NULL, 'request-uri', 'restricted', 0, NULL, 20, NULL, '0', NULL, 'drop', NULL);

INSERT INTO trunk_ranges (trunk, prefix) VALUES
  ('ber-main', '+493023125'),
  ('lon-main', '+442079460'),
  ('muc-main', '+498999998'),
  ('nyc-main', '+121255501');

INSERT INTO routes (trunk, plan, prefix, priority, cost, weight, schedule, valid_from, valid_to, name) VALUES
  ('ber-cheap', 'e164', '1', 2, 0.5, 0, 'always', '', '', NULL),
  ('ber-cheap', 'e164', '49', 2, 0.005, 0, 'always', '', '', NULL),
  ('ber-cheap', 'e164', '4917', 2, 0.09, 0, 'always', '', '', NULL),
  ('ber-lon', 'e164', '44', 1, 0, 0, 'always', '', '', NULL),
  ('ber-lon', 'pnp', '1', 1, 0, 0, 'always', '', '', NULL),
  ('ber-lon', 'pnp', '420', 1, 0, 0, 'always', '', '', NULL),
  ('ber-main', 'e164', '', 2, 0.05, 0, 'always', '', '', NULL),
  ('ber-main', 'e164', '49', 2, 0.01, 0, 'always', '', '', NULL),
  ('ber-main', 'emergency', '', 1, 0, 0, 'always', '', '', NULL),
  ('ber-main', 'pnp', '', 2, 0, 0, 'always', '', '', NULL),
  ('ber-main', 'short', '', 1, 0, 0, 'always', '', '', NULL),
  ('ber-muc', 'pnp', '4891', 1, 0, 0, 'always', '', '', NULL),
  ('ber-x25', 'x121', '', 1, 0, 0, 'always', '', '', NULL),
  ('ber-x25old', 'x121', '', 2, 0, 0, 'always', '', '', NULL),
  ('lon-ber', 'pnp', '4', 1, 0, 0, 'always', '', '', NULL),
  ('lon-main', 'e164', '', 1, 0, 0, 'always', '', '', NULL),
  ('lon-main', 'emergency', '', 1, 0, 0, 'always', '', '', NULL),
  ('lon-nyc', 'pnp', '1', 1, 0, 0, 'always', '', '', NULL),
  ('muc-ber', 'pnp', '', 1, 0, 0, 'always', '', '', NULL),
  ('muc-main', 'e164', '', 1, 0, 0, 'always', '', '', NULL),
  ('muc-main', 'emergency', '', 1, 0, 0, 'always', '', '', NULL),
  ('muc-old', 'pnp', '48915', 1, 0, 0, 'always', '', '', NULL),
  ('nyc-lon', 'pnp', '4', 1, 0, 0, 'always', '', '', NULL),
  ('nyc-main', 'e164', '', 1, 0, 0, 'always', '', '', NULL),
  ('nyc-main', 'emergency', '', 1, 0, 0, 'always', '', '', NULL);

INSERT INTO test_calls (name, exchange, endpoint, dialled, caller, presentation, at, want_action, want_cause, want_destination, want_service, want_via, want_called, want_caller, want_presentation) VALUES
  ('Frankfurt goes by the cheap carrier', 'berlin', '201', '006990009123', NULL, NULL, NULL, 'dial', '', '+496990009123', '', 'carrier-b', '06990009123', '03023125201', 'allowed');

COMMIT;

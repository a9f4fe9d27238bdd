-- Munich's 253 is forwarded to Berlin's 220, which has voicemail. 254 and the unplugged 221 are forwarded to each other.
INSERT INTO numbers (number, exchange) VALUES ('4891253', 'munich'), ('4891254', 'munich'), ('430220', 'berlin'), ('430221', 'berlin');
INSERT INTO accesses (name, exchange, default_number, class) VALUES ('220', 'berlin', '430220', 'staff');
INSERT INTO assignments (number, access) VALUES ('430220', '220'), ('430221', 'absent');
INSERT INTO forwards (number, reason, target) VALUES
  ('4891253', 'always', '430220'), ('430220', 'unanswered', 'service:leave-message'),
  ('4891254', 'always', '430221'), ('430221', 'unreachable', '4891254');

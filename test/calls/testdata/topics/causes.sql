-- Frankfurt's +49 69 90008xxx goes by way of Munich, and by carrier-a if that fails.
INSERT INTO routes (trunk, prefix, priority) VALUES ('ber-muc', '496990008', 1);

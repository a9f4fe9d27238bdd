package calls_test

// NSAP addresses: one behind the gateway, an alias of 209, and 209's public number in binary.
const (
	icdHost      = "4700050000000000000000000b"
	dcc209       = "39276f0000000000000000000a"
	binaryPublic = "59fff493023125209f0000000000000000000000"
)

var interworking = []scenario{
	{"foreign/mapped-both-ways", func(s *scene) {
		out := s.dial("201", "799523")
		out.rings("partner").to("523").from("8801").answers(pai("524"))
		out.connectedTo("799524")
		s.dial("partner", "8802", from("523")).rings("202").to("202").from("799523")
	}},
	{"foreign/unmapped-identity-is-suppressed", func(s *scene) {
		s.dial("lobby", "799523").rings("partner").to("523").fromNobody().neverSaw("Lobby")
	}},
	{"gateway/escape-method", func(s *scene) {
		s.dial("201", "*723420000012345").rings("x25old").to("23420000012345").from("9493023125201")
		s.dial("x25old", "9493023125209", from("23420000012345")).rings("209").from(typed("x121", "23420000012345"))
	}},
	{"gateway/dual-number", func(s *scene) {
		s.dial("x25", typed("x121", "26245300012345"), from(typed("x121", "23420000012345"))).rings("202").to("203").from("*723420000012345")
	}},
	{"gateway/none-for-the-plan", func(s *scene) { s.dial("209", typed("f69", "41123456")).isRefused(3) }},
	{"gateway/nsap-out", func(s *scene) {
		s.dial("209", typed("nsap", icdHost)).rings("osi").to(typed("nsap", icdHost)).from(typed("nsap", binaryPublic))
	}},
	{"gateway/nsap-in", func(s *scene) {
		for _, address := range []string{dcc209, binaryPublic} {
			out := s.dial("osi", typed("nsap", address), from(typed("nsap", icdHost)))
			out.rings("209").from(typed("nsap", icdHost)).replies(486)
			out.fails()
		}
	}},
	{"subaddress/of-a-restricted-caller", func(s *scene) {
		in := s.dial("201", "*31#202", from("201;isub=77")).rings("202")
		in.shown("From", in.invite.Address("From"), "anonymous;isub=77")
		in.neverSaw("201", "Accounts")
	}},
}

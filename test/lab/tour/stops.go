package main

// A stop is one call, and how it must go.
type stop struct {
	title    string
	from, to account
	dial     string
	cut      bool // the tie from Berlin to Munich is cut meanwhile
	night    bool // Berlin's night switch is on meanwhile
	busy     bool // the phone that rings is busy
	// mailbox, if set, takes the call. With hours, it does so only while the office is closed.
	mailbox string
	hours   bool

	path              []string // the PBXs that the call passes
	caller, connected string   // what the callee and the caller see
	secret            string   // what no header to the callee may hold
}

var (
	accounts  = account{berlin, "201", false}
	sales     = account{berlin, "202", false}
	dispatch  = account{munich, "201", false}
	trading   = account{london, "201", false}
	customer  = account{carrier, "customer", false}
	emergency = account{carrier, "emergency", false}
)

func via(sites ...site) (names []string) {
	for _, s := range sites {
		names = append(names, s.name)
	}
	return names
}

var stops = []stop{
	{
		title: "Desk to desk", from: accounts, dial: "202", to: sales,
		path: via(berlin), caller: `201 "Accounts"`, connected: `202 "Sales"`,
	},
	{
		title: "Between sites", from: accounts, dial: "789201", to: dispatch,
		path: via(berlin, munich), caller: `730201 "Accounts"`, connected: `789201 "Dispatch"`,
	},
	{
		title: "Through Berlin to FreeSWITCH", from: dispatch, dial: "720201", to: trading,
		path: via(munich, berlin, london), caller: `789201 "Dispatch"`, connected: `720201 "Trading"`,
	},
	{
		title: "A colleague's public number stays on the ties", from: trading, dial: "900493023125202", to: sales,
		path: via(london, berlin), caller: `720201 "Trading"`, connected: `730202 "Sales"`,
	},
	{
		title: "Out to a customer", from: sales, dial: "006990009123", to: customer,
		path: via(berlin, carrier), caller: `+493023125202 "Sales"`, connected: "006990009123",
	},
	{
		title: "Direct dial-in", from: customer, dial: "+498999998201", to: dispatch,
		path: via(carrier, munich), caller: "006990009123", connected: `+498999998201 "Dispatch"`,
	},
	{
		title: "Direct dial-in from abroad", from: customer, dial: "+442079460201", to: trading,
		path: via(carrier, london), caller: "900496990009123", connected: `+442079460201 "Trading"`,
	},
	{
		title: "Withheld, to another site", from: sales, dial: "*31#789201", to: dispatch,
		path: via(berlin, munich), caller: nobody, connected: `789201 "Dispatch"`, secret: "30202",
	},
	{
		title: "Withheld, to a customer", from: trading, dial: "141900496990009123", to: customer,
		path: via(london, carrier), caller: nobody, connected: "900496990009123", secret: "2079460201",
	},
	{
		title: "Emergency: the site's number, though the caller withholds theirs", from: dispatch, dial: "*31#112", to: emergency,
		path: via(munich, carrier), caller: "+498999998200", connected: nobody,
	},
	{
		title: "Emergency in London", from: trading, dial: "999", to: emergency,
		path: via(london, carrier), caller: "+442079460200", connected: nobody,
	},
	{
		title: "Voicemail: Sales is busy", from: customer, dial: "+493023125202", to: sales, busy: true,
		path: via(carrier, berlin), mailbox: "202",
	},
	{
		title: "Opening hours: Support is open on weekdays from 09:00 to 17:00", from: customer, dial: "+493023125250", to: sales,
		path: via(carrier, berlin), caller: "006990009123", connected: `+493023125202 "Sales"`, mailbox: "250", hours: true,
	},
	{
		title: "Night switch: the main number takes messages", from: customer, dial: "+493023125200", to: accounts, night: true,
		path: via(carrier, berlin), mailbox: "200",
	},
	{
		title: "Between sites with the tie cut", from: accounts, dial: "789201", to: dispatch, cut: true,
		path: via(berlin, carrier, munich), caller: `003023125201 "Accounts"`, connected: `008999998201 "Dispatch"`,
	},
}

// softphoneStops has each account for softphones make or take a call. Berlin's 210 has a name.
func softphoneStops(name string) []stop {
	own, shown := account{berlin, "210", true}, ` "`+name+`"`
	return []stop{
		{
			title: "Softphone to softphone", from: own, dial: "211", to: account{berlin, "211", true},
			path: via(berlin), caller: "210" + shown, connected: `211 "Berlin guest"`,
		},
		{
			title: "To Munich", from: own, dial: "789210", to: account{munich, "210", true},
			path: via(berlin, munich), caller: "730210" + shown, connected: `789210 "Munich softphone"`,
		},
		{
			title: "To London", from: own, dial: "720210", to: account{london, "210", true},
			path: via(berlin, london), caller: "730210" + shown, connected: `720210 "London softphone"`,
		},
		{
			title: "From London", from: account{london, "210", true}, dial: "730210", to: own,
			path: via(london, berlin), caller: `720210 "London softphone"`, connected: "730210" + shown,
		},
		{
			title: "From outside", from: account{carrier, "guest", true}, dial: "+493023125210", to: own,
			path: via(carrier, berlin), caller: "006990009124", connected: "+493023125210" + shown,
		},
	}
}

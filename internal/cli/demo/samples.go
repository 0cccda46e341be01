package demo

type sample struct {
	summary, description, whenWhere, source, label string
	fileName, file                                 string
	// conversation alternates between a recipient and the whistleblower.
	conversation []string
}

var samples = []sample{
	{
		summary: "Safety inspections signed off without a visit",
		description: "The monthly checks of the pressure valves in hall 2 are marked as done, but nobody has been there since spring.\n\n" +
			"The same three readings appear on every sheet. I raised it with the shift lead and was told to leave it.",
		whenWhere: "Since April, at the north plant. It is still going on.",
		source:    "witnessed",
		label:     "safety",
		fileName:  "valve-readings.txt",
		file:      "month   valve 1  valve 2  valve 3\nApril   6.2      6.4      6.1\nMay     6.2      6.4      6.1\nJune    6.2      6.4      6.1\n",
		conversation: []string{
			"Thank you for telling us. We have your report and the readings. Do you know who signs the sheets?",
			"They carry the maintenance office's stamp, with no name. The door log for hall 2 would show that nobody went in.",
		},
	},
	{
		summary:      "Invoices split to stay under the tender limit",
		description:  "One supplier has been paid eleven times this quarter, each time just under the amount that needs a public tender.",
		whenWhere:    "This quarter, in purchasing.",
		source:       "documents",
		label:        "procurement",
		conversation: []string{"We have read your report and are asking for the payment records. Please look in again next week."},
	},
	{
		summary:     "Customer records copied to a private drive",
		description: "A colleague says that the whole customer table is exported every Friday and leaves the building on a USB drive.",
		whenWhere:   "Most Fridays, at head office.",
		source:      "told",
		label:       "privacy",
	},
}

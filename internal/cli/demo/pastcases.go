package demo

import "letterlock/wire"

const (
	money   = "Money"
	conduct = "Conduct at work"

	investigating wire.StatusID = "00000000000000000000000000000001"

	acknowledgement = "Thank you for telling us. We have your report and are looking into it. Is there anything that you can add?"
	identityReason  = "The auditors need to go through the original time sheets with the person who reported this."
)

// channels are added to the first one, which every site starts with.
var channels = []struct{ name, description string }{
	{money, "Fraud, bribes, false accounts and conflicts of interest."},
	{conduct, "Harassment, discrimination and unsafe pressure."},
}

// stage is how far a past case has come.
type stage int

const (
	unread stage = iota
	acknowledged
	answered
	closed
)

// pastCase is a report that was sent some time ago. It needs only the texts of the stages that it has reached.
type pastCase struct {
	daysAgo int
	stage   stage
	// channel is empty for the first one.
	channel                        string
	summary, description, identity string
	label, note, reply, outcome    string
}

var pastCases = []pastCase{
	{
		daysAgo: 318, stage: closed, channel: money, label: "expenses",
		summary:     "Fuel cards used at weekends",
		description: "Three pool cars are filled up on Sundays, when the depot is shut.",
		note:        "The card statements are ordered.",
		reply:       "The cards that end in 41 and 77 are the ones to look at.",
		outcome:     "Two cards were misused. They are withdrawn, and the money has been repaid.",
	},
	{
		daysAgo: 281, stage: closed, channel: conduct, label: "bullying",
		summary:     "Apprentices shouted at in the workshop",
		description: "The two youngest apprentices are insulted in front of everyone, most days.",
		note:        "The training officer will sit in next week.",
		reply:       "It happened again on Thursday, after the late shift.",
		outcome:     "The apprentices have a new supervisor, and the former one a written warning.",
	},
	{
		daysAgo: 246, stage: closed, label: "safety",
		summary:     "Fire door in the warehouse chained shut",
		description: "The rear exit is chained from the outside to stop people taking breaks there.",
		note:        "Facilities will look today.",
		reply:       "The chain is taken off whenever a visit is announced.",
		outcome:     "The chain is gone, and the door now has an alarm. We will check it without notice.",
	},
	{
		daysAgo: 233, stage: closed, channel: money, label: "procurement",
		summary:     "Gifts from a bidder before the cleaning tender",
		description: "Two members of the panel were given match tickets a week before the decision.",
		note:        "Compare with the register of gifts.",
		reply:       "The tickets were for the second Saturday of that month.",
		outcome:     "The tender will be run again, with a new panel.",
	},
	{
		daysAgo: 190, stage: closed, label: "environment",
		summary:     "Solvent poured into the yard drain",
		description: "Leftover solvent is poured away behind the paint shop instead of being collected.",
		note:        "The collection records show a gap.",
		reply:       "It is usually on the last Friday of the month.",
		outcome:     "Collections have started again, and we have told the water authority.",
	},
	{
		daysAgo: 152, stage: closed, channel: conduct, label: "hiring",
		summary:     "A post was filled before it was advertised",
		description: "The new team lead had a desk and a badge while interviews were still going on.",
		note:        "Ask for the dates of the badge and the contract.",
		reply:       "I saw the badge on the first day of the interviews.",
		outcome:     "We found that the badge was for a temporary contract, and that no rule was broken.",
	},
	{
		daysAgo: 131, stage: closed, channel: money, label: "expenses",
		summary:     "Overtime claimed for days off",
		description: "One team claims Saturday overtime although the building log shows nobody there.",
		note:        "Payroll is sending six months of claims.",
		reply:       "The claims are always for exactly six hours.",
		outcome:     "The claims were wrong and have been corrected. Overtime now needs a second signature.",
	},
	{
		daysAgo: 101, stage: answered, channel: money, label: "procurement",
		summary:     "A consultant is paid for reports that do not exist",
		description: "The same firm bills every month for market studies that nobody has seen.",
		note:        "The firm has been asked for its reports twice.",
		reply:       "Another invoice arrived yesterday, for the same amount.",
	},
	{
		daysAgo: 86, stage: acknowledged, channel: conduct, label: "health",
		summary:     "Pressure to work while signed off sick",
		description: "People who are off sick are phoned daily and told that their shifts are at risk.",
		note:        "Talk to the works council before anyone else.",
	},
	{
		daysAgo: 64, stage: acknowledged, label: "safety",
		summary:     "Expired stock relabelled in the cold store",
		description: "Boxes past their date get a new label and go out with the morning delivery.",
		note:        "An unannounced stock check is booked.",
	},
	{
		daysAgo: 47, stage: answered, channel: money, label: "accounts",
		summary:     "Grant money booked to the wrong project",
		description: "Hours for commercial work are being charged to the research grant.",
		identity:    "A project accountant",
		note:        "The time sheets are with the auditors.",
		reply:       "I can tell you which months, if that helps. It began in the second quarter.",
	},
	{
		daysAgo: 33, stage: acknowledged, channel: conduct, label: "discrimination",
		summary:     "Comments about a colleague's religion",
		description: "A manager makes remarks in meetings, and leaves her off the rota for training.",
		note:        "Handle with care: the team is small.",
	},
	{
		daysAgo: 19, stage: acknowledged, label: "quality",
		summary:     "Test results copied between batches",
		description: "The lab sheets for three different batches have the same figures, to the last digit.",
		note:        "Quality will test the retained samples.",
	},
	{
		daysAgo: 9, stage: unread, channel: money,
		summary:     "Petty cash is short every month",
		description: "The difference is written off as postage, although we hardly send any letters.",
	},
	{
		daysAgo: 5, stage: unread, channel: conduct,
		summary:     "Night staff are left alone on the ward",
		description: "Since the new rota, one person covers two floors between midnight and six.",
	},
}

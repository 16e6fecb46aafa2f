package li

// shortestExpiry is in calendar days.
const shortestExpiry = 8

type impliedTails struct{ Right, Left impliedTail }

func (s *Study) impliedTails(*index) (impliedTails, error) {
	return impliedTails{}, unavailable("this version reads no option quotes")
}

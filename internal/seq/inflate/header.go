package inflate

// header reads the start of a block.
func (r *Reader) header(in *cursor) error {
	r.last = in.take(1) == 1
	switch in.take(2) {
	case 0:
		in.align()
		if r.stored = in.take(16); in.take(16) != r.stored^0xffff {
			return ErrCorrupt
		}
		r.state = inStored
		return nil
	case 1:
		r.useFixedCodes()
	case 2:
		if r.fixed = false; !r.readCodes(in) {
			return ErrCorrupt
		}
	default:
		return ErrCorrupt
	}
	r.state = inCoded
	return nil
}

func (r *Reader) useFixedCodes() {
	if r.fixed {
		return
	}
	var lengths [symbols + 2 + distanceSymbols + 2]uint8
	at := 0
	for _, span := range [...]struct{ end, length int }{{144, 8}, {256, 9}, {280, 7}, {288, 8}, {len(lengths), 5}} {
		for ; at < span.end; at++ {
			lengths[at] = uint8(span.length)
		}
	}
	r.fixed = r.useCodes(lengths[:symbols+2], lengths[symbols+2:])
}

// readCodes reads the lengths of a block's two codes, which are in a third.
func (r *Reader) readCodes(in *cursor) bool {
	ofSymbols, ofDistances, ofLengths := 257+in.take(5), 1+in.take(5), 4+in.take(4)
	if ofSymbols > symbols || ofDistances > distanceSymbols {
		return false
	}
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	var all [symbols + distanceSymbols]uint8
	for _, symbol := range order[:ofLengths] {
		all[symbol] = uint8(in.take(3))
	}
	lengthCode := &r.distanceCode // not yet needed
	if !lengthCode.set(all[:len(order)]) {
		return false
	}
	lengths := all[:ofSymbols+ofDistances]
	for at := 0; at < len(lengths); {
		length, times := uint8(0), 1
		switch symbol := lengthCode.decode(in); {
		case symbol < 16:
			length = uint8(symbol)
		case symbol == 16 && at > 0:
			length, times = lengths[at-1], 3+in.take(2)
		case symbol == 17:
			times = 3 + in.take(3)
		case symbol == 18:
			times = 11 + in.take(7)
		default:
			return false
		}
		if at+times > len(lengths) {
			return false
		}
		for range times {
			lengths[at] = length
			at++
		}
	}
	return r.useCodes(lengths[:ofSymbols], lengths[ofSymbols:])
}

func (r *Reader) useCodes(ofSymbols, ofDistances []uint8) bool {
	if !r.symbolCode.set(ofSymbols) || !r.distanceCode.set(ofDistances) {
		return false
	}
	r.fillSteps()
	r.fillDistances()
	return true
}

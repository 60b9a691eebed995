package online_test

import (
	"fmt"
	"log"

	"github.com/sxindex/sx/construct/online"
)

func ExampleWeiner() {
	var w online.Weiner
	if err := w.Prepend([]byte("abaab")...); err != nil {
		log.Fatal(err)
	}
	fmt.Println("χ:", w.Count(), "positions:", w.Positions())
	// Output: χ: 4 positions: [3 4 5 6]
}

// Follow sre as a text arrives, then end the text to get χ.
func ExampleUkkonen() {
	var u online.Ukkonen
	for _, c := range []byte("abaaba") {
		if err := u.Append(c); err != nil {
			log.Fatal(err)
		}
		fmt.Println(u.Len(), u.Count(), u.Positions())
	}
	u.Terminate()
	fmt.Println("χ:", u.Count(), "positions:", u.Positions())
	// Output:
	// 1 0 []
	// 2 2 [1 2]
	// 3 2 [1 2]
	// 4 2 [2 4]
	// 5 2 [2 4]
	// 6 2 [2 4]
	// χ: 3 positions: [2 4 7]
}

// Times InfluxDB's block codecs. It reads blocks of one type as lines of hex, checks that it encodes their points to
// the same bytes, and prints the CPU nanoseconds that REPEATS passes of encoding and of decoding took.
package main

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"fmt"
	"log"
	"os"
	"strconv"
	"syscall"

	"github.com/influxdata/influxdb/tsdb/engine/tsm1"
)

type encoder interface {
	Encode(buffer []byte) ([]byte, error)
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func cpuNs() int64 {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return usage.Utime.Nano() + usage.Stime.Nano()
}

func main() {
	repeats := must(strconv.Atoi(os.Args[1]))
	var blocks [][]byte
	var columns []encoder
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		block := must(hex.DecodeString(lines.Text()))
		var column encoder
		if block[0] == tsm1.BlockFloat64 {
			column = tsm1.FloatValues(must(tsm1.DecodeFloatBlock(block, new([]tsm1.FloatValue))))
		} else {
			column = tsm1.IntegerValues(must(tsm1.DecodeIntegerBlock(block, new([]tsm1.IntegerValue))))
		}
		if !bytes.Equal(must(column.Encode(nil)), block) {
			log.Fatal("a block encodes to other bytes")
		}
		blocks, columns = append(blocks, block), append(columns, column)
	}

	buffer := make([]byte, 1<<16)
	var floats []tsm1.FloatValue
	var integers []tsm1.IntegerValue
	start := cpuNs()
	for repeat := 0; repeat < repeats; repeat++ {
		for _, column := range columns {
			must(column.Encode(buffer))
		}
	}
	encoded := cpuNs()
	for repeat := 0; repeat < repeats; repeat++ {
		for _, block := range blocks {
			if block[0] == tsm1.BlockFloat64 {
				must(tsm1.DecodeFloatBlock(block, &floats))
			} else {
				must(tsm1.DecodeIntegerBlock(block, &integers))
			}
		}
	}
	fmt.Printf("[%d, %d]\n", encoded-start, cpuNs()-encoded)
}

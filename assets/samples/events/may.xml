<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE programme SYSTEM "events.dtd">
<programme>
  <title>What's on in May</title>
  <day>
    <date>Saturday 1 May</date>
    <event>
      <name>Dawn Chorus Walk</name>
      <time>05:00</time>
      <venue>Ropewalk Gardens</venue>
      <speaker>Dr Anouk Pellerin</speaker>
      <description>Wear boots, and bring a flask.</description>
      <price>£3</price>
    </event>
    <event>
      <name>Brass on the Green</name>
      <time>14:00</time>
      <venue>Market Green</venue>
      <performer>Wrenmouth Silver Band</performer>
    </event>
  </day>
  <day>
    <date>Wednesday 12 May</date>
    <event>
      <name>Maps That Lied</name>
      <time>19:00</time>
      <venue>Town Hall</venue>
      <speaker>Prof. Caspar Oyelaran</speaker>
      <description>Islands that never were, from the Harbour Atlas of 1790.</description>
      <price>£4</price>
    </event>
  </day>
  <day>
    <date>Sunday 23 May</date>
    <event>
      <name>Choral Evening</name>
      <time>18:00</time>
      <venue>St Orla's Church</venue>
      <performer>The Saltmarsh Singers</performer>
      <performer>Bruno Teague, organ</performer>
      <description>Motets by candlelight.</description>
      <price>£9</price>
    </event>
    <event>
      <name>Open Stage</name>
      <time>20:30</time>
      <venue>The Lantern Café</venue>
      <description>Ten minutes each, and any instrument.</description>
    </event>
  </day>
</programme>
